/* protocol/openrpc.json against the method table, the error codes and a real daemon. */
#include "server/rpc/methods.h"
#include "tests/deploy/schema.h"
#include "tests/deploy/tools.h"
#include "tests/support/check.h"
#include "tests/support/daemon.h"
#include "tests/support/files.h"

#include <stdio.h>

static cJSON *document;

static const char *name_of(const cJSON *item) {
    const char *name = cJSON_GetStringValue(member(item, "name"));
    assert_non_null(name);
    return name;
}

static const cJSON *named(const cJSON *list, const char *name) {
    const cJSON *item;
    cJSON_ArrayForEach(item, list) {
        if (strcmp(name_of(schema_resolve(document, item)), name) == 0)
            return schema_resolve(document, item);
    }
    fail_msg("openrpc.json lacks %s", name);
    return NULL;
}

static const cJSON *described(const char *method) {
    return named(member(document, "methods"), method);
}

static const cJSON *schema_of(const char *method, const char *parameter) {
    return member(named(member(described(method), "params"), parameter), "schema");
}

static const char *printed(const cJSON *item) {
    char *json = cJSON_PrintUnformatted(item);
    const char *kept = text_of("%s", json);
    cJSON_free(json);
    return kept;
}

static bool lists_code(const cJSON *errors, long code) {
    const cJSON *error;
    cJSON_ArrayForEach(error, errors) {
        if (member(schema_resolve(document, error), "code")->valueint == code)
            return true;
    }
    return false;
}

/* Returns the reply, for the caller to delete, once it has been found as the document says. */
static cJSON *ask(struct wire *wire, const char *method, const char *params) {
    char request[1024];
    snprintf(request, sizeof request,
             "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"%s\",\"params\":%s}", method, params);
    const char *line = wire_ask(wire, request);
    cJSON *reply = cJSON_Parse(line);
    const cJSON *code = member(member(reply, "error"), "code");
    const cJSON *schema = member(member(described(method), "result"), "schema");
    if (code ? !lists_code(member(described(method), "errors"), code->valueint)
             : !schema_allows(document, schema, member(reply, "result")))
        fail_msg("openrpc.json does not allow this reply to %s: %.600s", request, line);
    return reply;
}

/* Returns the error code, or 0. */
static int code_for(struct wire *wire, const char *method, const char *params) {
    cJSON *reply = ask(wire, method, params);
    const cJSON *item = member(member(reply, "error"), "code");
    int code = item ? item->valueint : 0;
    cJSON_Delete(reply);
    return code;
}

static void resolve_all(const cJSON *item) {
    schema_resolve(document, item);
    for (item = item->child; item; item = item->next)
        resolve_all(item);
}

TEST(the_version_is_the_programs_and_every_reference_leads_somewhere) {
    assert_string_equal(member(member(document, "info"), "version")->valuestring, ROADQ_VERSION);
    resolve_all(document);
}

TEST(the_methods_and_their_parameters_are_those_of_the_table) {
    assert_int_equal(cJSON_GetArraySize(member(document, "methods")), method_count);
    for (const struct method *method = methods; method < methods + method_count; method++) {
        unsigned parameters = 0;
        const cJSON *item;
        cJSON_ArrayForEach(item, member(described(method->name), "params")) {
            parameters |= 1U << parameter_named(name_of(schema_resolve(document, item)));
        }
        assert_int_equal(parameters, method->parameters);
    }
}

TEST(the_choices_for_given_and_of_are_those_of_the_table) {
    const char *sampled = "";
    const char *curved = "";
    for (const struct method *method = methods; method < methods + method_count; method++) {
        const struct question *question = method->question;
        if (question && question->givens[0])
            assert_string_equal(
                printed(member(schema_of(method->name, "given"), "enum")),
                text_of("[\"%s\",\"%s\"]", question->givens[0], question->givens[1]));
        if (question)
            sampled = text_of("%s,\"%s\"", sampled, method->name);
        if (question && question->point)
            curved = text_of("%s,\"%s\"", curved, method->name);
    }
    assert_string_equal(printed(member(schema_of("sample", "of"), "enum")),
                        text_of("[%s]", sampled + 1));
    assert_string_equal(printed(member(schema_of("curve", "of"), "enum")),
                        text_of("[%s]", curved + 1));
}

/* An enum cannot be walked, so the codes are read from their header. */
TEST(the_error_codes_are_those_of_the_protocol) {
    const cJSON *errors = member(member(document, "components"), "errors");
    char *header = file_read(source_path("protocol/codes.h"), NULL);
    int count = 0;
    for (const char *at = header; (at = strstr(at + 1, "  RPC_"));) {
        long code = strtol(at + strcspn(at, "=") + 1, NULL, 10);
        assert_true(code == RPC_OK || lists_code(errors, code));
        count += code != RPC_OK;
    }
    assert_int_equal(cJSON_GetArraySize(errors), count);
    free(header);
}

static cJSON *params_of(const cJSON *method, const cJSON *example) {
    cJSON *params = cJSON_CreateObject();
    const cJSON *item;
    cJSON_ArrayForEach(item, member(example, "params")) {
        const cJSON *value = member(item, "value");
        assert_true(schema_allows(document, schema_of(name_of(method), name_of(item)), value));
        cJSON_AddItemToObject(params, name_of(item), cJSON_Duplicate(value, true));
    }
    return params;
}

static void check_result(struct wire *wire, const cJSON *method, const cJSON *example) {
    cJSON *params = params_of(method, example);
    cJSON *reply = ask(wire, name_of(method), printed(params));
    assert_string_equal(printed(member(reply, "result")),
                        printed(member(member(example, "result"), "value")));
    cJSON_Delete(reply);
    cJSON_Delete(params);
}

/* Leaves out each required parameter, and tries each choice of those that shape the result. */
static void check_variations(struct wire *wire, const cJSON *method, const cJSON *example) {
    const cJSON *item;
    cJSON_ArrayForEach(item, member(method, "params")) {
        const cJSON *parameter = schema_resolve(document, item);
        const char *name = name_of(parameter);
        cJSON *params = params_of(method, example);
        cJSON_DeleteItemFromObjectCaseSensitive(params, name);
        if (member(parameter, "required"))
            assert_int_equal(code_for(wire, name_of(method), printed(params)), RPC_INVALID_PARAMS);
        bool can_vary = strcmp(name, "numbers") == 0 || strcmp(name, "given") == 0 ||
                        (strcmp(name, "explain") == 0 && member(params, "queries"));
        const cJSON *choices = can_vary ? member(member(parameter, "schema"), "enum") : NULL;
        for (const cJSON *choice = choices ? choices->child : NULL; choice; choice = choice->next) {
            cJSON_AddItemToObject(params, name, cJSON_Duplicate(choice, true));
            assert_int_equal(code_for(wire, name_of(method), printed(params)), RPC_OK);
            cJSON_DeleteItemFromObjectCaseSensitive(params, name);
        }
        cJSON_Delete(params);
    }
}

TEST(the_examples_are_what_a_daemon_answers) {
    struct daemon daemon =
        daemon_start(WORDS("--nodes", "fixtures/town-nodes.csv", "fixtures/town.csv"));
    struct wire wire = wire_connect(daemon.socket);
    for (size_t i = 0; i < method_count; i++) {
        const cJSON *method = described(methods[i].name);
        assert_true(!methods[i].parameters || member(method, "examples"));
        const cJSON *example;
        cJSON_ArrayForEach(example, member(method, "examples")) {
            check_result(&wire, method, example);
            check_variations(&wire, method, example);
        }
    }
    wire_close(&wire);
    daemon_stop(&daemon);
}

TEST(the_daemons_state_and_its_refusals_are_as_described) {
    const char *roads = scratch_write("roads.csv", "from,to,length\n1,2,3\n");
    struct daemon daemon = daemon_start(
        WORDS("--max-answers", "5", roads, "fixtures/highway-1.in", "fixtures/escape-1.in"));
    assert_run(run_shell(NULL, "roadq reload && rm %s && roadq reload", roads), 1, "", "failed");
    struct wire wire = wire_connect(daemon.socket);
    assert_int_equal(code_for(&wire, "info", "{}"), RPC_OK);
    assert_int_equal(code_for(&wire, "stats", "{}"), RPC_OK);
    assert_int_equal(
        code_for(&wire, "route", "{\"graph\":\"roads\",\"sources\":[1,9],\"targets\":[2,[]]}"),
        RPC_OK);
    assert_int_equal(code_for(&wire, "ping", "{\"graph\":\"roads\"}"), RPC_INVALID_PARAMS);
    assert_int_equal(code_for(&wire, "curfew", "{\"graph\":\"x\",\"queries\":[]}"), RPC_NO_GRAPH);
    assert_int_equal(code_for(&wire, "heat", "{\"graph\":\"roads\",\"queries\":[]}"),
                     RPC_MISSING_COLUMN);
    assert_int_equal(
        code_for(&wire, "sample", "{\"graph\":\"roads\",\"of\":\"route\",\"count\":6}"),
        RPC_TOO_LARGE);
    wire_close(&wire);
    daemon_stop(&daemon);
}

TEST(a_result_that_strays_from_its_schema_is_noticed) {
    const char *const strays[] = {
        "{}",
        "{\"answers\":[true]}",
        "{\"answers\":[1],\"more\":1}",
        "{\"answers\":[1],\"errors\":[{\"reason\":\"x\",\"message\":\"y\",\"at\":[0.5]}]}",
        "{\"answers\":[],\"errors\":[{\"reason\":\"\",\"message\":\"\",\"at\":[],\"in\":\"z\"}]}",
        NULL};
    for (const char *const *stray = strays; *stray; stray++) {
        cJSON *result = cJSON_Parse(*stray);
        assert_non_null(result);
        assert_false(schema_allows(document, member(member(described("route"), "result"), "schema"),
                                   result));
        cJSON_Delete(result);
    }
}

int main(void) {
    char *text = file_read(source_path("protocol/openrpc.json"), NULL);
    document = cJSON_ParseWithOpts(text, NULL, true);
    free(text);
    assert_non_null(document);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_version_is_the_programs_and_every_reference_leads_somewhere),
        cmocka_unit_test(the_methods_and_their_parameters_are_those_of_the_table),
        cmocka_unit_test(the_choices_for_given_and_of_are_those_of_the_table),
        cmocka_unit_test(the_error_codes_are_those_of_the_protocol),
        cmocka_unit_test(the_examples_are_what_a_daemon_answers),
        cmocka_unit_test(the_daemons_state_and_its_refusals_are_as_described),
        cmocka_unit_test(a_result_that_strays_from_its_schema_is_noticed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
