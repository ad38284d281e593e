#include "client/cli/workload.h"

#include "client/cli/input.h"
#include "client/cli/output.h"
#include "client/cli/query_line.h"
#include "client/cli/sample.h"
#include "client/lib/walk.h"

#include <inttypes.h>

/* Enough that a city's index does not sit in the processor's cache, as it would for a few. */
enum { SAMPLED_QUERIES = 1 << 18 };

static void add_file(struct buffer *queries, const char *path, const struct question *question) {
    struct input input;
    input_load(&input, path);
    uint64_t number = 1;
    for (uint64_t place = 0; place < input.end; number++) {
        struct json_span line = input_line(&input, &place);
        enum line_kind kind = query_line_read(queries, line, question->fields);
        if (kind != LINE_READ && kind != LINE_BLANK)
            die(STATUS_FAILED, "%s, line %" PRIu64 ": %s", input.name, number,
                line_problem(kind, line, question->shape).text);
    }
    input_finish(&input);
}

static struct json_span ask_for_sample(struct session *session, size_t batch) {
    int64_t count = batch > SAMPLED_QUERIES ? (int64_t)batch : SAMPLED_QUERIES;
    struct reply reply = sample_try(session, count);
    while (reply.code == RPC_TOO_LARGE && count > 1)
        reply = sample_try(session, count /= 2);
    return sample_queries(&reply);
}

/* The last request is filled up from the start of the list again. */
static void add_requests(struct workload *workload, struct session *session, struct json_span list,
                         size_t batch) {
    struct buffer *text = &workload->text;
    struct walk queries = walk_over(list);
    if (!walk_next(&queries))
        die(STATUS_FAILED, "there are no queries to replay");
    for (bool all_used = false; !all_used; workload->count++) {
        session_open_request(session, text, session->method->name, QUESTION_OPTIONS);
        buffer_add_text(text, "\"queries\":[");
        for (size_t i = 0; i < batch; i++) {
            buffer_add_span(text, queries.value);
            buffer_add_text(text, ",");
            while (!walk_next(&queries)) {
                queries = walk_over(list);
                all_used = true;
            }
        }
        request_close_list(text, "]}}\n");
        buffer_add(&workload->ends, &text->length, sizeof text->length);
    }
    require_memory(text);
    require_memory(&workload->ends);
}

struct workload workload_make(struct session *session, size_t batch) {
    const char *path = session->options->given[OPTION_QUERIES];
    struct buffer file = {0};
    if (path) {
        buffer_add_text(&file, "[");
        add_file(&file, path, &session->method->question);
        request_close_list(&file, "]");
        require_memory(&file);
    }
    struct json_span list =
        path ? (struct json_span){file.bytes, file.length} : ask_for_sample(session, batch);
    struct workload workload = {.first_id = session->last_id + 1};
    add_requests(&workload, session, list, batch);
    buffer_free(&file);
    return workload;
}

void workload_finish(struct workload *workload) {
    buffer_free(&workload->text);
    buffer_free(&workload->ends);
}

struct request workload_next(struct workload *workload) {
    const size_t *ends = (const void *)workload->ends.bytes;
    size_t index = workload->next;
    size_t start = index > 0 ? ends[index - 1] : 0;
    workload->next = index + 1 < workload->count ? index + 1 : 0;
    return (struct request){.id = workload->first_id + (int64_t)index,
                            .line = {workload->text.bytes + start, ends[index] - start}};
}
