#include "server/base/macros.h"
#include "server/rpc/question.h"

static void prepare(struct asking *asking) {
    const struct graph *graph = asking->router->graph;
    int limit_decimals = graph->decimals[asking->router->weight];
    int cost_decimals = graph->decimals[COLUMN_CLOSURE_COST];
    asking->shape = (struct query_shape){
        .kind = VALUE_BOUND,
        .name = asking->backwards ? "budget" : "limit",
        .decimals = asking->backwards ? cost_decimals : limit_decimals,
        .largest = INT64_MAX,
    };
    asking->answer_decimals = asking->backwards ? limit_decimals : cost_decimals;
    asking->query_ns = asking->explanation_ns = 15;
}

static void look_up(const struct asking *asking, struct query_block *block, size_t first,
                    size_t count) {
    (asking->backwards ? closure_reaches : closure_costs)(
        asking->ends->closure, block->values + first, count, block->answers + first);
}

static bool answer(const struct asking *asking, struct path_scratch *scratch,
                   struct query_block *block) {
    (void)scratch;
    look_up(asking, block, 0, block->count);
    return true;
}

static size_t detail_size(const struct asking *asking, const struct query_block *block, size_t i) {
    return closure_closed_count(asking->ends->closure,
                                asking->backwards ? block->answers[i] : block->values[i]);
}

static bool explain(const struct asking *asking, struct path_scratch *scratch,
                    struct query_block *block, size_t i, struct explanation *explanation) {
    (void)scratch;
    look_up(asking, block, i, 1);
    explanation->kind = EXPLAINS_CLOSURE;
    explanation->path = (struct path){asking->ends->closure->legs, detail_size(asking, block, i)};
    return true;
}

/* From the first step to the last; with none, up to all roads' sum. */
static struct value_range value_range(const struct asking *asking) {
    const struct closure *closure = asking->ends ? asking->ends->closure : NULL;
    if (closure && closure->step_count > 0)
        return (struct value_range){closure->limits[1], closure->limits[closure->step_count]};
    const struct graph *graph = asking->router->graph;
    int64_t sum = 0;
    for (uint32_t road = 0; road < graph->roads.count; road++)
        sum = MIN(sum + graph->values[asking->router->weight][road], DISTANCE_NONE);
    return (struct value_range){0, sum};
}

static size_t point_count(const struct ends *ends) {
    return ends->closure->step_count;
}

static struct point point(const struct ends *ends, size_t index) {
    return closure_step(ends->closure, index);
}

const struct question closure_question = {
    .weight = WEIGHT_BY_CHOICE,
    .other_column = COLUMN_CLOSURE_COST,
    .ends = ENDS_CLOSURE,
    .givens = {"limit", "budget"},
    .prepare = prepare,
    .answer = answer,
    .explain = explain,
    .detail_size = detail_size,
    .value_range = value_range,
    .point_count = point_count,
    .point = point,
};
