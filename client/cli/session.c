#include "client/cli/session.h"

#include "client/cli/output.h"
#include "client/lib/walk.h"
#include "protocol/text.h"

#include <limits.h>
#include <stdio.h>

void session_init_connection(const struct session *session, struct connection *connection) {
    const struct options *options = session->options;
    connection_init(connection, options->given[OPTION_SOCKET]);
    int64_t limit = options_number(options, OPTION_TIMEOUT, 3, 0, INT_MAX / 1000 * 1000LL,
                                   connection->timeout_ms);
    connection->timeout_ms = limit ? (int)limit : -1;
}

int64_t session_open_request(struct session *session, struct buffer *text, const char *method,
                             unsigned options) {
    static const char *const names[] = {
        [OPTION_GRAPH] = "graph", [OPTION_FROM] = "from",   [OPTION_TO] = "to",
        [OPTION_BY] = "by",       [OPTION_GIVEN] = "given",
    };
    const char *const *given = session->options->given;
    request_open(text, ++session->last_id, method);
    buffer_add_text(text, "{");
    for (size_t option = 0; option < sizeof names / sizeof *names; option++)
        if (given[option] && options >> option & 1)
            request_add_text(text, names[option], given[option]);
    if (given[OPTION_EXPLAIN] && options & TAKES(EXPLAIN))
        buffer_add_text(text, "\"explain\":true,");
    if (given[OPTION_GEOJSON] && options & TAKES(GEOJSON))
        request_add_text(text, "explain", "geojson");
    return session->last_id;
}

struct reply session_try(struct session *session, const char *method, unsigned options,
                         const char *members) {
    struct connection *connection = &session->connection;
    require_success(connection, connection_open(connection));
    struct buffer text = {0};
    struct request request = {.id = session_open_request(session, &text, method, options)};
    buffer_add_text(&text, members);
    request_close_list(&text, "}}\n");
    require_memory(&text);
    request.line = (struct json_span){text.bytes, text.length};
    connection_send(connection, &request);
    struct reply reply;
    require_success(connection, connection_receive(connection, -1, &reply));
    buffer_free(&text);
    return reply;
}

struct json_span session_ask(struct session *session, const char *method, unsigned options,
                             const char *members) {
    struct reply reply = session_try(session, method, options, members);
    require_result(&reply);
    return reply.result;
}

void require_success(const struct connection *connection, enum roadq_status status) {
    if (status != ROADQ_OK)
        die(status == ROADQ_NO_DAEMON || status == ROADQ_TIMED_OUT ? STATUS_NO_DAEMON
                                                                   : STATUS_FAILED,
            "%s%s", connection->message,
            status == ROADQ_TIMED_OUT ? "; to wait longer, give --timeout" : "");
}

void require_result(const struct reply *reply) {
    if (reply->code != RPC_OK)
        die(STATUS_FAILED, "%s", reply_text(reply->message).text);
}

void die_of_odd_reply(struct json_span part) {
    die(STATUS_FAILED, "the reply does not fit the request; is the daemon roadqd? It sent: %s",
        text_excerpt(part.text ? part.text : "", part.length).text);
}

struct reply_text reply_text(struct json_span value) {
    struct reply_text result;
    walk_printable(result.text, sizeof result.text, value);
    return result;
}

struct reply_text fault_text(const struct fault *fault, size_t position, struct json_span query) {
    struct reply_text result;
    if (position == fault->first) {
        memcpy(result.text, fault->message, sizeof result.text);
        return result;
    }
    /* The daemon describes only the first case of each reason. */
    char fields[2 * TEXT_EXCERPT_MAX];
    size_t length = query.length < sizeof fields ? query.length : sizeof fields;
    for (size_t i = 0; i < length; i++)
        fields[i] = (char)(query.text[i] == '\t' ? ',' : query.text[i]);
    snprintf(result.text, sizeof result.text, "%s: %s", fault->reason,
             text_excerpt(fields, length).text);
    for (size_t i = 0; fault->reason[i]; i++)
        if (result.text[i] == '_')
            result.text[i] = ' ';
    return result;
}
