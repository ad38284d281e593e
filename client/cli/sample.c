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
    return session_try(session, "sample", TAKES(GRAPH) | TAKES(FROM) | TAKES(TO), members);
}

struct json_span sample_queries(const struct reply *reply) {
    require_result(reply);
    struct json_span queries = walk_member(reply->result, "queries");
    if (walk_over(queries).bracket != '[')
        die_of_odd_reply(reply->result);
    return queries;
}

enum exit_status sample_run(struct session *session) {
    struct reply reply =
        sample_try(session, word_number(session->options->words[1], "COUNT", 0, 0, INT64_MAX));
    struct buffer out = {0};
    for (struct walk queries = walk_over(sample_queries(&reply)); walk_next(&queries);) {
        query_line_write(&out, queries.value);
        if (out.length >= WRITE_SIZE)
            output_flush(&out);
    }
    output_flush(&out);
    buffer_finish(&out);
    return STATUS_OK;
}
