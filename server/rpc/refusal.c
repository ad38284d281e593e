#include "server/rpc/refusal.h"

#include "protocol/text.h"
#include "server/base/macros.h"
#include "server/rpc/output.h"

static struct refusal counted(struct service *service, enum counter counter, enum rpc_code code) {
    stats_count(&service->stats, counter, 1);
    return (struct refusal){.code = code};
}

struct refusal refusal_of_long_line(struct service *service) {
    struct refusal refusal = counted(service, COUNTER_OVER_MAX_REQUEST, RPC_TOO_LARGE);
    error_format(&refusal.error,
                 "the request line is longer than %zu bytes; send smaller batches, or raise "
                 "roadqd's --max-request",
                 service->limits.max_request);
    return refusal;
}

struct refusal refusal_of_answers(struct service *service) {
    struct refusal refusal = counted(service, COUNTER_OVER_MAX_ANSWERS, RPC_TOO_LARGE);
    error_format(&refusal.error,
                 "the request has more than %zu answers, each id in its details being one; ask for "
                 "less at a time, or raise roadqd's --max-answers",
                 service->limits.max_answers);
    return refusal;
}

struct refusal refusal_of_timeout(struct service *service) {
    struct refusal refusal = counted(service, COUNTER_OVER_TIMEOUT, RPC_TIMED_OUT);
    error_format(&refusal.error,
                 "the request took longer than %s s; send smaller batches, or raise roadqd's "
                 "--timeout",
                 number_text(service->limits.timeout_ns, 9).text);
    return refusal;
}

struct refusal refusal_of_connection(struct service *service, bool out_of_descriptors) {
    struct refusal refusal = counted(
        service, out_of_descriptors ? COUNTER_OUT_OF_DESCRIPTORS : COUNTER_OVER_MAX_CONNECTIONS,
        RPC_TRY_AGAIN);
    error_format(
        &refusal.error, "%s at %zu connections; try again, or raise %s",
        out_of_descriptors ? "the daemon is out of file descriptors" : "the daemon is full",
        (size_t)service->connections,
        out_of_descriptors ? "its limit of open files (ulimit -n)" : "roadqd's --max-connections");
    return refusal;
}

struct refusal refusal_of_memory(struct service *service, size_t needed) {
    size_t budget = memory_budget();
    /* The indexes of another catalog are held only during a reload. */
    struct catalog *catalog = service_catalog(service, NULL);
    size_t room = budget - MIN(budget, catalog->index_bytes);
    catalog_release(catalog);
    /* The margin is for the connection's other buffers, which a retry would have again. */
    size_t margin = MIN(room, room / 4 + MEMORY_SMALL_BUFFER);
    bool never_fits = needed > MEMORY_SMALL_BUFFER && needed > room - margin;
    struct refusal refusal =
        counted(service, COUNTER_OVER_MEMORY, never_fits ? RPC_TOO_LARGE : RPC_TRY_AGAIN);
    if (never_fits)
        error_format(&refusal.error,
                     "the request and its reply do not fit in the %zu bytes of memory that the "
                     "indexes leave; ask for less at a time, or raise roadqd's --memory",
                     room);
    else
        error_format(&refusal.error, "the daemon is out of memory for now; try again, or raise "
                                     "roadqd's --memory");
    return refusal;
}

struct refusal refusal_of_json(struct service *service, const char *line,
                               const struct json_cursor *cursor) {
    enum { SHOWN_MAX = 20 };
    size_t column = (size_t)(cursor->at - line) + 1;
    size_t rest = (size_t)(cursor->end - cursor->at);
    struct refusal refusal = {.code = RPC_PARSE_ERROR};
    if (cursor->too_deep) {
        refusal = counted(service, COUNTER_OVER_MAX_DEPTH, RPC_TOO_LARGE);
        error_format(&refusal.error, "the JSON nests more than %d deep at byte %zu; flatten it",
                     JSON_DEPTH_MAX, column);
    } else if (rest == 0) {
        error_format(&refusal.error,
                     "invalid JSON: the line ends where %s belongs; send each request whole, on "
                     "one line",
                     cursor->expected);
    } else {
        error_format(&refusal.error, "invalid JSON at byte %zu: expected %s, found: %s", column,
                     cursor->expected, text_excerpt(cursor->at, MIN(rest, (size_t)SHOWN_MAX)).text);
    }
    return refusal;
}

void reply_begin(struct buffer *out, struct json_span id) {
    buffer_append_text(out, "{\"jsonrpc\":\"2.0\",\"id\":");
    buffer_append(out, id.text, id.length);
    buffer_append_text(out, ",");
}

void refusal_write(struct service *service, struct buffer *out, struct json_span id,
                   const struct refusal *refusal) {
    const char *message = refusal->error.message;
    reply_begin(out, id);
    buffer_append_text(out, "\"error\":{\"code\":");
    output_number(out, refusal->code, (struct notation){0});
    buffer_append_text(out, ",\"message\":");
    output_string(out, message, strlen(message));
    buffer_append_text(out, "}}");
    stats_count(&service->stats, COUNTER_REQUEST_ERRORS, 1);
    service_log_refusal(service, message);
}
