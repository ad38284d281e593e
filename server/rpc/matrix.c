/* `sources` and `targets`: the nodes of each are read, and then the rows are answered. */
#include "server/base/macros.h"
#include "server/engines/route.h"
#include "server/rpc/methods.h"

enum { NODE_NS = 30, CELL_TEXT_NS = 3, CELL_BYTES = 2 };

static size_t count_of(const struct call *call, enum parameter list) {
    return call->scan.lists[list].count;
}

static bool read_nodes(struct call *call, const struct slice *slice, enum parameter list) {
    struct json_cursor cursor = list_seek(&call->scan.lists[list], slice->first);
    for (size_t i = slice->first; i < slice->first + slice->count; i++)
        if (!query_read_node(&call->asking.served->graph.nodes, list_take(&cursor), i,
                             &call->asking.matrix_nodes[list][i], slice->output))
            return false;
    return true;
}

static bool read_sources(struct call *call, const struct slice *slice) {
    return read_nodes(call, slice, PARAMETER_SOURCES);
}

static bool read_targets(struct call *call, const struct slice *slice) {
    return read_nodes(call, slice, PARAMETER_TARGETS);
}

/* The stage has one unit, so it may write to the call. */
static bool arrange_targets(struct call *call, const struct slice *slice) {
    (void)slice;
    struct asking *asking = &call->asking;
    size_t count = count_of(call, PARAMETER_TARGETS);
    asking->targets =
        router_targets_create(asking->router, asking->matrix_nodes[PARAMETER_TARGETS], count);
    return asking->targets || call_lacks_memory(call, count * sizeof(int64_t));
}

static bool answer_rows(struct call *call, const struct slice *slice) {
    const struct asking *asking = &call->asking;
    struct buffer *out = &slice->output->text;
    size_t width = count_of(call, PARAMETER_TARGETS);
    int64_t *row = memory_alloc(MEMORY_BUFFER, width, sizeof *row);
    if (!row)
        return call_lacks_memory(call, width * sizeof *row);
    size_t done = 0;
    for (; done < slice->count && !out->refused && call_goes_on(call); done++) {
        uint32_t source = asking->matrix_nodes[PARAMETER_SOURCES][slice->first + done];
        if (!route_row(asking->router, slice->scratch, asking->targets, width, source, row))
            break;
        buffer_append_text(out, "[");
        output_answers(out, row, width, (struct notation){asking->answer_decimals, asking->quoted});
        output_close(out, "],");
    }
    memory_free(row);
    if (out->refused || call->stop == STOP_MEMORY)
        return call_lacks_memory(call, width * sizeof *row);
    return done == slice->count;
}

static bool after_arranging(struct call *call) {
    struct router_costs costs = router_costs(call->asking.router);
    int64_t width = (int64_t)count_of(call, PARAMETER_TARGETS);
    buffer_append_text(call_reply(call), "{\"answers\":[");
    return call_stage(call,
                      (struct stage){count_of(call, PARAMETER_SOURCES),
                                     costs.row_start + width * (costs.row_cell + CELL_TEXT_NS),
                                     answer_rows, call_end_answers});
}

static bool after_targets(struct call *call) {
    call_report_faults(call, "targets");
    int64_t cost =
        (int64_t)count_of(call, PARAMETER_TARGETS) * router_costs(call->asking.router).row_start;
    return call_stage(call, (struct stage){1, cost, arrange_targets, after_arranging});
}

static bool after_sources(struct call *call) {
    call_report_faults(call, "sources");
    return call_stage(call, (struct stage){count_of(call, PARAMETER_TARGETS), NODE_NS, read_targets,
                                           after_targets});
}

bool matrix_start(struct call *call) {
    if (call->parameters[PARAMETER_QUERIES] || !call->parameters[PARAMETER_SOURCES] ||
        !call->parameters[PARAMETER_TARGETS])
        return call_fail(call, RPC_INVALID_PARAMS,
                         "%s takes either \"queries\", or both \"sources\" and \"targets\"",
                         call->method_name);
    size_t height = count_of(call, PARAMETER_SOURCES);
    size_t width = count_of(call, PARAMETER_TARGETS);
    if (__builtin_mul_overflow(height, width, &call->query_count))
        call->query_count = SIZE_MAX;
    /* Each node is work, even where the other list is empty. */
    if (!call_count_answers(call, MAX(call->query_count, MAX(height, width))) ||
        !call_expect_bytes(call, call->query_count * CELL_BYTES))
        return false;
    for (enum parameter list = PARAMETER_SOURCES; list <= PARAMETER_TARGETS; list++) {
        call->asking.matrix_nodes[list] =
            memory_alloc(MEMORY_BUFFER, count_of(call, list), sizeof(uint32_t));
        if (!call->asking.matrix_nodes[list])
            return call_lacks_memory(call, (height + width) * sizeof(uint32_t));
    }
    return call_stage(call, (struct stage){height, NODE_NS, read_sources, after_sources});
}
