/* What the daemon says of itself: ping, info and stats. */
#include "client/cli/output.h"
#include "client/cli/prometheus.h"
#include "client/cli/session.h"
#include "client/lib/walk.h"

static bool is_container(struct json_span value) {
    return value.text[0] == '[' || value.text[0] == '{';
}

/* An array of plain values stays on one line, and so does anything empty. */
static bool needs_lines(struct json_span container) {
    for (struct walk items = walk_over(container); walk_next(&items);)
        if (items.bracket == '{' || is_container(items.value))
            return true;
    return false;
}

static void start_line(struct buffer *out, int depth) {
    buffer_add_text(out, "\n");
    while (depth-- > 0)
        buffer_add_text(out, "  ");
}

static void add_indented(struct buffer *out, struct json_span value, int depth) {
    if (!is_container(value)) {
        buffer_add_span(out, value);
        return;
    }
    bool on_lines = needs_lines(value);
    const char *separator = "";
    buffer_add(out, value.text, 1);
    for (struct walk items = walk_over(value); walk_next(&items);) {
        buffer_add_text(out, separator);
        separator = on_lines ? "," : ", ";
        if (on_lines)
            start_line(out, depth + 1);
        if (items.bracket == '{') {
            buffer_add_span(out, items.key);
            buffer_add_text(out, ": ");
        }
        add_indented(out, items.value, depth + 1);
    }
    if (on_lines)
        start_line(out, depth);
    buffer_add(out, value.text + value.length - 1, 1);
}

static enum exit_status print_result(struct session *session, const char *method) {
    struct json_span result = session_ask(session, method, 0, "");
    struct buffer out = {0};
    if (session->options->given[OPTION_PROMETHEUS]) {
        prometheus_write(&out, result);
    } else {
        add_indented(&out, result, 0);
        buffer_add_text(&out, "\n");
    }
    output_flush(&out);
    buffer_free(&out);
    return STATUS_OK;
}

enum exit_status info_run(struct session *session) {
    return print_result(session, "info");
}

enum exit_status stats_run(struct session *session) {
    return print_result(session, "stats");
}

enum exit_status ping_run(struct session *session) {
    struct json_span result = session_ask(session, "ping", 0, "");
    if (!json_span_is(result, "\"pong\""))
        die_of_odd_reply(result);
    output_format("pong\n");
    return STATUS_OK;
}
