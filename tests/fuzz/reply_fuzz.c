/* The client's reading of a reply, held against the general JSON scanner. */
#include "client/cli/plain.h"
#include "client/cli/prometheus.h"
#include "client/lib/reply.h"
#include "client/lib/walk.h"
#include "tests/fuzz/fuzz.h"

static void check_list(const struct reply *reply) {
    struct buffer slow = {0};
    struct buffer fast = {0};
    for (struct walk answers = walk_over(reply->answers); walk_next(&answers);) {
        fuzz_require(span_is_number(answers.value) || json_span_is(answers.value, "null"));
        buffer_add_text(&slow, slow.length > 0 ? "\n" : "");
        buffer_add_span(&slow, span_is_number(answers.value) ? answers.value : span_of("none"));
    }
    if (!reply->spaced && slow.bytes) {
        plain_answers_write(&fast, reply->answers, '\n', "none");
        fuzz_require(fast.length == slow.length && !memcmp(fast.bytes, slow.bytes, fast.length));
    }
    buffer_free(&slow);
    buffer_free(&fast);
}

static size_t count_items(struct json_span array) {
    size_t count = 0;
    for (struct walk items = walk_over(array); walk_next(&items);)
        count++;
    return count;
}

static void check_faults(const struct reply *reply, const char *side) {
    struct faults faults = {0};
    bool valid = faults_read(&faults, reply, side, reply->count);
    for (size_t i = 0; valid && i < reply->count; i++) {
        const struct fault *fault = faults_at(&faults, i);
        fuzz_require(!fault || (fault->first <= i && !strpbrk(fault->message, "\n\033") &&
                                utf8_is_valid(fault->message, strlen(fault->message))));
    }
    faults_finish(&faults);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct reply reply;
    struct json_span whole;
    if (!reply_parse((const char *)data, size, &reply))
        return 0;
    fuzz_require(walk_validate((const char *)data, size, &whole));
    fuzz_require(count_items(reply.answers) == reply.count);
    if (reply_is_list(&reply, reply.count))
        check_list(&reply);
    if (reply_is_matrix(&reply, reply.count, reply.width))
        for (struct walk rows = walk_over(reply.answers); walk_next(&rows);)
            fuzz_require(rows.value.text[0] == '[' && count_items(rows.value) == reply.width);
    check_faults(&reply, NULL);
    check_faults(&reply, "sources");
    struct buffer metrics = {0};
    prometheus_write(&metrics, reply.result);
    buffer_free(&metrics);
    return 0;
}
