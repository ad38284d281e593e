/* `sample`: valid random queries. Each depends only on the seed and its position, so slices may
 * run in any order. */
#include "server/base/random.h"
#include "server/rpc/asking.h"

enum { QUERY_NS = 40, QUERY_BYTES = 2, DRAWS_PER_QUERY = 3 };

static bool write_queries(struct call *call, const struct slice *slice) {
    const struct asking *asking = &call->asking;
    const struct query_shape *shape = &asking->shape;
    struct buffer *out = &slice->output->text;
    for (size_t i = slice->first; i < slice->first + slice->count; i++) {
        uint64_t state = asking->seed + i * DRAWS_PER_QUERY * RANDOM_STRIDE;
        if (shape->nodes) {
            uint32_t ends[2];
            for (size_t end = 0; end < 2; end++)
                ends[end] = (uint32_t)random_between(&state, 0, shape->nodes->count - 1);
            buffer_append_text(out, "[");
            output_ids(out, shape->nodes, ends, 2, asking->quoted);
        }
        if (shape->kind != VALUE_NONE)
            output_number(out, random_between(&state, asking->values.low, asking->values.high),
                          (struct notation){shape->decimals, asking->quoted});
        output_close(out, shape->nodes ? "]," : ",");
    }
    return true;
}

/* The stage has one unit, so it may write to the call. */
static bool find_range(struct call *call, const struct slice *slice) {
    (void)slice;
    if (call->asking.question->value_range)
        call->asking.values = call->asking.question->value_range(&call->asking);
    return true;
}

static bool begin_queries(struct call *call) {
    buffer_append_text(call_reply(call), "{\"queries\":[");
    return call_stage(
        call, (struct stage){call->answer_count, QUERY_NS, write_queries, call_end_answers});
}

static bool after_ends(struct call *call) {
    int64_t pass_over_roads_ns = call->asking.served->graph.roads.count;
    return call_stage(call, (struct stage){1, pass_over_roads_ns, find_range, begin_queries});
}

bool sample_start(struct call *call) {
    int64_t count;
    int64_t seed = 0;
    if (!asking_choose_question(call, false) || !asking_read(call))
        return false;
    if (!call->parameters[PARAMETER_COUNT] ||
        !query_read_integer(call->scan.values[PARAMETER_COUNT], &count) || count < 0)
        return call_fail(call, RPC_INVALID_PARAMS,
                         "sample needs \"count\" to be a whole number, 0 or more");
    if (call->parameters[PARAMETER_SEED] &&
        !query_read_integer(call->scan.values[PARAMETER_SEED], &seed))
        return call_fail(call, RPC_INVALID_PARAMS,
                         "seed must be a whole number that fits in 64 bits with its sign");
    if (count > 0 && call->asking.served->graph.nodes.count == 0)
        return call_fail(call, RPC_INVALID_PARAMS, "graph \"%s\" has no node to draw; add a road",
                         call->asking.served->name);
    /* Mixed, or seeds a stride apart would give the same queries, shifted. */
    call->asking.seed = random_next(&(uint64_t){(uint64_t)seed});
    return call_count_answers(call, (size_t)count) &&
           call_expect_bytes(call, (size_t)count * QUERY_BYTES) &&
           asking_with_ends(call, true, after_ends);
}
