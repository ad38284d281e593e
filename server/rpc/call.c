#include "server/rpc/call.h"

#include "server/base/macros.h"

void call_init(struct call *call, struct request *request, struct json_cursor cursor, int depth) {
    *call = (struct call){.request = request};
    scan_init(&call->scan, cursor, depth);
}

void call_finish(struct call *call) {
    struct asking *asking = &call->asking;
    router_targets_destroy(asking->targets);
    for (size_t list = 0; list < LIST_COUNT; list++)
        memory_free(asking->matrix_nodes[list]);
    ends_release(asking->ends);
    buffer_finish(&call->errors);
    cJSON_Delete(call->envelope);
    scan_finish(&call->scan);
    *call = (struct call){0};
}

void call_report_faults(struct call *call, const char *list) {
    size_t count = output_report_faults(&call->request->output, list, &call->errors);
    if (count > 0)
        stats_count(&call->request->service->stats, COUNTER_QUERY_ERRORS, count);
}

static void append_list(struct buffer *reply, const char *opening, const struct buffer *items) {
    buffer_append_text(reply, opening);
    buffer_append(reply, items->data, items->length);
    output_close(reply, "]");
}

bool call_end_answers(struct call *call) {
    struct buffer *reply = call_reply(call);
    call_report_faults(call, NULL);
    if (call->errors.refused)
        return call_lacks_memory(call, call->errors.refused);
    output_close(reply, "]");
    if (call->asking.explained)
        append_list(reply, ",\"details\":[", &call->request->output.details);
    if (call->errors.length > 0)
        append_list(reply, ",\"errors\":[", &call->errors);
    buffer_append_text(reply, "}");
    return true;
}

bool call_stop(struct call *call, enum stop why) {
    enum stop none = STOP_NONE;
    atomic_compare_exchange_strong(&call->stop, &none, why);
    return false;
}

bool call_lacks_memory(struct call *call, size_t bytes) {
    call->wanted_bytes += bytes;
    return call_stop(call, STOP_MEMORY);
}

bool call_goes_on(struct call *call) {
    if (call->request->cancelled)
        return call_stop(call, STOP_CANCELLED);
    if (clock_now_ns() > call->request->deadline_ns)
        return call_stop(call, STOP_TIMEOUT);
    return call->stop == STOP_NONE;
}

bool call_count_answers(struct call *call, size_t count) {
    size_t left = call->request->answers_left;
    count = MIN(count, left + 1);
    return atomic_fetch_add(&call->answer_count, count) + count <= left ||
           call_stop(call, STOP_ANSWERS);
}

bool call_expect_bytes(struct call *call, size_t bytes) {
    return bytes <= MAX(memory_budget(), (size_t)MEMORY_SMALL_BUFFER) ||
           call_lacks_memory(call, bytes);
}
