#include "server/rpc/envelope.h"

#include "protocol/text.h"
#include "server/rpc/refusal.h"
#include "server/rpc/word_list.h"

#define EXAMPLE "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"ping\"}"

enum member { MEMBER_JSONRPC, MEMBER_ID, MEMBER_METHOD, MEMBER_PARAMS, MEMBER_COUNT };

static struct text_excerpt shown(const char *text) {
    return text_excerpt(text, strlen(text));
}

struct json_span envelope_id(const struct call *call) {
    struct json_span id = call->scan.id;
    return id.text && !strchr("[{tf", id.text[0]) ? id : NO_ID;
}

static bool read_members(struct call *call, const cJSON *members[MEMBER_COUNT]) {
    static const char *const names[MEMBER_COUNT] = {"jsonrpc", "id", "method", "params"};
    if (!cJSON_IsObject(call->envelope))
        return call_fail(call, RPC_INVALID_REQUEST, "a request is an object, such as " EXAMPLE);
    for (const cJSON *item = call->envelope->child; item; item = item->next) {
        enum member member = 0;
        while (member < MEMBER_COUNT && strcmp(item->string, names[member]) != 0)
            member++;
        if (member == MEMBER_COUNT)
            return call_fail(call, RPC_INVALID_REQUEST,
                             "unknown member \"%s\"; a request has jsonrpc, id, method and params",
                             shown(item->string).text);
        if (members[member])
            return call_fail(call, RPC_INVALID_REQUEST, "\"%s\" is given twice; give it once",
                             item->string);
        members[member] = item;
    }
    return true;
}

static bool check_members(struct call *call, const cJSON *members[MEMBER_COUNT]) {
    const char *version = cJSON_GetStringValue(members[MEMBER_JSONRPC]);
    const cJSON *params = members[MEMBER_PARAMS];
    if (!version || strcmp(version, "2.0") != 0)
        return call_fail(call, RPC_INVALID_REQUEST, "jsonrpc must be \"2.0\", as in " EXAMPLE);
    if (members[MEMBER_ID] && envelope_id(call).text != call->scan.id.text)
        return call_fail(call, RPC_INVALID_REQUEST, "id must be a number, a string or null");
    call->method_name = cJSON_GetStringValue(members[MEMBER_METHOD]);
    if (!call->method_name)
        return call_fail(call, RPC_INVALID_REQUEST, "method must be a string, as in " EXAMPLE);
    if (params && !cJSON_IsObject(params) && !cJSON_IsArray(params) && !cJSON_IsNull(params))
        return call_fail(call, RPC_INVALID_REQUEST, "params must be an object, or left out");
    return true;
}

static bool refuse_method(struct call *call) {
    struct word_list names = {0};
    for (size_t i = 0; i < method_count; i++)
        word_list_add(&names, methods[i].name);
    return call_fail(call, RPC_UNKNOWN_METHOD, "no method \"%s\"; the methods are %s",
                     shown(call->method_name).text, names.text);
}

static bool refuse_parameter(struct call *call, const struct method *method, const char *name) {
    struct word_list names = {0};
    for (enum parameter parameter = 0; parameter < PARAMETER_UNKNOWN; parameter++)
        if (method->parameters & 1U << parameter)
            word_list_add(&names, parameter_name(parameter));
    return call_fail(call, RPC_INVALID_PARAMS, "%s has no parameter \"%s\"; it takes %s",
                     method->name, shown(name).text, method->parameters ? names.text : "none");
}

static bool read_parameters(struct call *call, const struct method *method, const cJSON *params) {
    if (params && cJSON_IsArray(params) && params->child)
        return call_fail(call, RPC_INVALID_PARAMS,
                         "parameters go by name; write params as an object, such as "
                         "{\"queries\":[...]}");
    unsigned seen = 0;
    for (const cJSON *item = params ? params->child : NULL; item; item = item->next) {
        enum parameter parameter = parameter_named(item->string);
        if (!(method->parameters & 1U << parameter))
            return refuse_parameter(call, method, item->string);
        if (seen & 1U << parameter)
            return call_fail(call, RPC_INVALID_PARAMS, "\"%s\" is given twice; give it once",
                             item->string);
        seen |= 1U << parameter;
        call->parameters[parameter] = cJSON_IsNull(item) ? NULL : item;
        if (parameter < LIST_COUNT && !cJSON_IsArray(item) && !cJSON_IsNull(item))
            return call_fail(call, RPC_INVALID_PARAMS, "%s must be an array; put it in [ ]",
                             item->string);
    }
    return true;
}

bool envelope_read(struct call *call, const struct method **method, bool *wants_reply) {
    const cJSON *members[MEMBER_COUNT] = {0};
    *method = NULL;
    *wants_reply = true;
    if (!scan_refused(&call->scan))
        call->envelope = document_parse(call->scan.outline.data, call->scan.outline.length);
    if (!call->envelope) {
        *wants_reply = call->scan.id.text || !call->scan.names_a_method;
        return call_lacks_memory(call, 0);
    }
    if (!read_members(call, members) || !check_members(call, members))
        return false;
    *wants_reply = members[MEMBER_ID] != NULL;
    *method = method_find(call->method_name);
    if (!*method)
        return refuse_method(call);
    call->asking.question = (*method)->question;
    return read_parameters(call, *method, members[MEMBER_PARAMS]);
}
