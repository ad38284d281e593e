#include "client/cli/prometheus.h"

#include "client/lib/walk.h"
#include "protocol/number.h"

#include <ctype.h>
#include <stdio.h>

enum { NAME_ROOM = 128, MICROSECOND_DECIMALS = 6 };

static void add_all(struct buffer *out, const char *const *parts) {
    while (*parts)
        buffer_add_text(out, *parts++);
}

#define ADD(out, ...) add_all(out, (const char *const[]){__VA_ARGS__, NULL})

static void add_heading(struct buffer *out, const char *name, const char *type, const char *help) {
    ADD(out, "# HELP roadq_", name, " ", help, "\n# TYPE roadq_", name, " ", type, "\n");
}

/* Adds nothing for a value that the daemon did not give. */
static void add_sample(struct buffer *out, const char *name, const char *labels,
                       struct json_span value, bool in_microseconds) {
    struct decimal number;
    int64_t microseconds;
    if (!span_is_number(value))
        return;
    ADD(out, "roadq_", name, labels, " ");
    if (in_microseconds && decimal_parse(value.text, value.length, '.', &number) &&
        decimal_scale(&number, 0, ROUND_HALF_UP, &microseconds))
        buffer_add_number(out, microseconds, MICROSECOND_DECIMALS);
    else
        buffer_add_span(out, value);
    ADD(out, "\n");
}

/* A key, in the characters that a name or a label can always have. */
static void clean_key(char out[NAME_ROOM], struct json_span key) {
    walk_printable(out, NAME_ROOM, key);
    for (; *out; out++)
        if (!isalnum((unsigned char)*out))
            *out = '_';
}

static void add_single(struct buffer *out, const char *name, const char *type, const char *help,
                       struct json_span value) {
    add_heading(out, name, type, help);
    add_sample(out, name, "", value, false);
}

static void add_group(struct buffer *out, struct json_span group, const char *type,
                      const char *suffix) {
    for (struct walk members = walk_over(group); walk_next(&members);) {
        char key[NAME_ROOM];
        char name[2 * NAME_ROOM];
        char help[2 * NAME_ROOM];
        clean_key(key, members.key);
        snprintf(name, sizeof name, "%s%s", key, suffix);
        snprintf(help, sizeof help, "The %s %s of roadq stats.", type, key);
        add_single(out, name, type, help, members.value);
    }
}

/* One sample for each method. A row with a type starts a new metric. */
static const struct method_row {
    const char *name, *type, *help;
    const char *member, *inner_member, *quantile;
    bool in_microseconds;
} method_rows[] = {
    {"method_requests_total", "counter", "Requests answered.", .member = "requests"},
    {"method_queries_total", "counter", "Queries answered.", .member = "queries"},
    {"method_errors_total", "counter", "Errors returned.", .member = "errors"},
    {"method_latency_seconds", "summary", "Time to answer a request, since the daemon started.",
     "latency_us", "p50", "0.5", true},
    {"method_latency_seconds", .member = "latency_us", "p99", "0.99", true},
    {"method_latency_seconds", .member = "latency_us", "p999", "0.999", true},
    {"method_latency_seconds", .member = "latency_us", "max", "1", true},
    {"method_latency_seconds_sum", .member = "time_us", .in_microseconds = true},
    {"method_latency_seconds_count", .member = "requests"},
};

static void add_method_row(struct buffer *out, const struct method_row *row,
                           struct json_span methods) {
    if (row->type)
        add_heading(out, row->name, row->type, row->help);
    for (struct walk members = walk_over(methods); walk_next(&members);) {
        char method[NAME_ROOM];
        char labels[2 * NAME_ROOM];
        clean_key(method, members.key);
        snprintf(labels, sizeof labels, "{method=\"%s%s%s\"}", method,
                 row->quantile ? "\",quantile=\"" : "", row->quantile ? row->quantile : "");
        struct json_span value = walk_member(members.value, row->member);
        if (row->inner_member)
            value = walk_member(value, row->inner_member);
        add_sample(out, row->name, labels, value, row->in_microseconds);
    }
}

void prometheus_write(struct buffer *out, struct json_span stats) {
    add_single(out, "uptime_seconds", "gauge", "Time since the daemon started.",
               walk_member(stats, "uptime_seconds"));
    add_single(out, "generation", "gauge", "Rises with each reload that succeeds.",
               walk_member(stats, "generation"));
    add_group(out, walk_member(stats, "counters"), "counter", "_total");
    add_group(out, walk_member(stats, "gauges"), "gauge", "");
    for (size_t i = 0; i < sizeof method_rows / sizeof *method_rows; i++)
        add_method_row(out, &method_rows[i], walk_member(stats, "methods"));
}
