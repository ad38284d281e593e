/* A question's `queries`: read, answered and written a block at a time. */
#include "server/base/macros.h"
#include "server/rpc/asking.h"

enum {
    TEXT_NS = 15, /* to read a query and write its answer */
    ID_NS = 10,
    ID_BYTES = 2,
    FEATURE_NS = 200,
    FEATURE_BYTES = 120,
    /* The clock is read between blocks, so slow queries get short ones. */
    BLOCK_NS = 50000,
};

typedef bool block_work(struct call *call, const struct slice *slice, struct query_block *block);

static bool for_each_block(struct call *call, const struct slice *slice, struct output *faults,
                           block_work *work) {
    struct query_block block;
    struct json_cursor cursor = list_seek(&call->scan.lists[PARAMETER_QUERIES], slice->first);
    size_t stride = (size_t)MIN(BLOCK_NS / call->stage.unit_ns + 1, (int64_t)ENGINE_BATCH);
    size_t end = slice->first + slice->count;
    for (block.first = slice->first; block.first < end; block.first += block.count) {
        block.count = MIN(stride, end - block.first);
        if ((block.first > slice->first && !call_goes_on(call)) ||
            !query_read_block(&call->asking.shape, &cursor, &block, faults) ||
            !work(call, slice, &block) || output_refused(slice->output))
            return false;
    }
    return true;
}

static bool answer_block(const struct asking *asking, struct path_scratch *scratch,
                         struct query_block *block) {
    /* A graph with no nodes has none for a bad query to stand on. */
    if (block->bad_count < block->count && !asking->question->answer(asking, scratch, block))
        return false;
    for (size_t i = 0; block->bad_count > 0 && i < block->count; i++)
        if (block->is_bad[i])
            block->answers[i] = ANSWER_NONE;
    return true;
}

static void write_answers(const struct asking *asking, const struct query_block *block,
                          struct output *output) {
    output_answers(&output->text, block->answers, block->count,
                   (struct notation){asking->answer_decimals, asking->quoted});
}

static bool write_plain(struct call *call, const struct slice *slice, struct query_block *block) {
    if (!answer_block(&call->asking, slice->scratch, block))
        return false;
    write_answers(&call->asking, block, slice->output);
    return true;
}

static bool is_on_the_map(const struct graph *graph, const struct explanation *explanation,
                          size_t position, struct output *output) {
    uint32_t node = explanation_unplaced_node(graph, explanation);
    if (node == ID_NONE)
        return true;
    output_fault(output, REASON_NO_COORDINATES, position,
                 "node %s has no coordinates; add it to the --nodes file",
                 id_text(ids_get(&graph->nodes, node)).text);
    return false;
}

static bool explain_one(struct call *call, const struct slice *slice, struct query_block *block,
                        size_t i, struct explanation *explanation) {
    const struct asking *asking = &call->asking;
    const struct graph *graph = &asking->served->graph;
    struct buffer *details = &slice->output->details;
    block->answers[i] = ANSWER_NONE;
    if (!block->is_bad[i] &&
        !asking->question->explain(asking, slice->scratch, block, i, explanation))
        return false;
    if (block->answers[i] == ANSWER_NONE ||
        (asking->as_geojson &&
         !is_on_the_map(graph, explanation, block->first + i, slice->output))) {
        block->answers[i] = ANSWER_NONE;
        buffer_append_text(details, "null,");
        return true;
    }
    if (!asking->question->detail_size &&
        !call_count_answers(call, explanation_id_count(explanation)))
        return false;
    (asking->as_geojson ? explanation_write_geojson
                        : explanation_write)(details, graph, explanation, asking->quoted);
    buffer_append_text(details, ",");
    return true;
}

static bool write_explained(struct call *call, const struct slice *slice,
                            struct query_block *block) {
    struct explanation explanation = {0};
    size_t done = 0;
    while (done < block->count && explain_one(call, slice, block, done, &explanation))
        done++;
    buffer_finish(&explanation.storage);
    if (done == block->count)
        write_answers(&call->asking, block, slice->output);
    return done == block->count;
}

static bool count_details(struct call *call, const struct slice *slice, struct query_block *block) {
    const struct asking *asking = &call->asking;
    if (!answer_block(asking, slice->scratch, block))
        return false;
    size_t ids = 0;
    for (size_t i = 0; i < block->count; i++)
        if (block->answers[i] != ANSWER_NONE)
            ids += asking->question->detail_size(asking, block, i);
    return call_count_answers(call, ids);
}

static bool answer_slice(struct call *call, const struct slice *slice) {
    return for_each_block(call, slice, slice->output,
                          call->asking.explained ? write_explained : write_plain);
}

static bool count_slice(struct call *call, const struct slice *slice) {
    return for_each_block(call, slice, NULL, count_details);
}

static bool begin_answers(struct call *call) {
    const struct asking *asking = &call->asking;
    size_t ids = call->answer_count - call->query_count;
    if (!call_expect_bytes(call, call->query_count * ID_BYTES +
                                     ids * (asking->as_geojson ? FEATURE_BYTES : ID_BYTES)))
        return false;
    int64_t ids_each = (int64_t)(ids / MAX(call->query_count, (size_t)1));
    int64_t unit_ns = TEXT_NS + (asking->explained ? asking->explanation_ns : asking->query_ns) +
                      ids_each * (asking->as_geojson ? FEATURE_NS : ID_NS);
    buffer_append_text(call_reply(call), "{\"answers\":[");
    return call_stage(call,
                      (struct stage){call->query_count, unit_ns, answer_slice, call_end_answers});
}

/* Details that can be counted beforehand are refused before any is written. */
static bool weigh_details(struct call *call) {
    if (!call->asking.explained || !call->asking.question->detail_size)
        return begin_answers(call);
    int64_t unit_ns = TEXT_NS + 4 * call->asking.query_ns;
    return call_stage(call, (struct stage){call->query_count, unit_ns, count_slice, begin_answers});
}

bool batch_start(struct call *call) {
    if (!asking_read(call))
        return false;
    if (call->parameters[PARAMETER_SOURCES] || call->parameters[PARAMETER_TARGETS])
        return matrix_start(call);
    if (!call->parameters[PARAMETER_QUERIES])
        return call_fail(call, RPC_INVALID_PARAMS,
                         "%s needs \"queries\" in its params: an array with one entry a query",
                         call->method_name);
    call->query_count = call->scan.lists[PARAMETER_QUERIES].count;
    return call_count_answers(call, call->query_count) &&
           asking_with_ends(call, false, weigh_details);
}
