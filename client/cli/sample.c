#include "client/cli/sample.h"

#include "client/cli/output.h"
#include "client/cli/query_line.h"
#include "client/lib/walk.h"

#include <inttypes.h>
#include <stdio.h>

enum { WRITE_SIZE = 128 * 1024 };

struct reply sample_try(struct session *session, int64_t count) {
    char members[128];
    int length = snprintf(members, sizeof members, "\"of\":\"%s\",\"count\":%" PRId64,
                          session->method->name, count);
    int64_t seed = options_number(session->options, OPTION_SEED, 0, 0, INT64_MAX, -1);
    if (seed >= 0)
        snprintf(members + length, sizeof members - (size_t)length, ",\"seed\":%" PRId64, seed);
    return session_try(session, "sample", TAKES(GRAPH) | TAKES(FROM) | TAKES(TO) | TAKES(BY),
                       members);
}

struct json_span sample_queries(const struct reply *reply) {
    require_result(reply);
    if (walk_over(reply->queries).bracket != '[')
        die_of_odd_reply(reply->result);
    return reply->queries;
}

static bool holds_only_numbers(struct json_span queries) {
    for (const char *mark = "\" \t\r"; *mark; mark++)
        if (memchr(queries.text, *mark, queries.length))
            return false;
    return true;
}

/* Where there are only numbers and no white space, changing the punctuation is enough. */
static void print_numbers(struct buffer *out, struct json_span queries) {
    const char *at = queries.text + 1;
    const char *end = queries.text + queries.length - 1;
    for (char comma = '\n'; at < end; output_flush(out)) {
        char *to = require_room(out, WRITE_SIZE + 1);
        for (const char *stop = end - at > WRITE_SIZE ? at + WRITE_SIZE : end; at < stop; at++) {
            char next = *at;
            comma = (char)(next == '[' ? ' ' : next == ']' ? '\n' : comma);
            *to = (char)(next == ',' ? comma : next);
            to += next != '[' && next != ']';
        }
        *to = '\n';
        buffer_end_at(out, to + (at == end));
    }
}

static void print_each(struct buffer *out, struct json_span queries) {
    for (struct walk walk = walk_over(queries); walk_next(&walk);) {
        query_line_write(out, walk.value);
        if (out->length >= WRITE_SIZE)
            output_flush(out);
    }
    output_flush(out);
}

enum exit_status sample_run(struct session *session) {
    struct reply reply =
        sample_try(session, word_number(session->options->words[1], "COUNT", 0, 0, INT64_MAX));
    struct buffer out = {0};
    struct json_span queries = sample_queries(&reply);
    if (holds_only_numbers(queries))
        print_numbers(&out, queries);
    else
        print_each(&out, queries);
    buffer_free(&out);
    return STATUS_OK;
}
