#include "server/engines/route.h"
#include "server/rpc/question.h"

static void prepare(struct asking *asking) {
    const struct graph *graph = asking->router->graph;
    struct router_costs costs = router_costs(asking->router);
    asking->shape = (struct query_shape){.nodes = &graph->nodes};
    asking->answer_decimals = graph->decimals[asking->router->weight];
    asking->query_ns = costs.pair;
    asking->explanation_ns = costs.path;
}

static bool answer(const struct asking *asking, struct path_scratch *scratch,
                   struct query_block *block) {
    return route_pairs(asking->router, scratch, block->pairs, block->count, block->answers);
}

static bool explain(const struct asking *asking, struct path_scratch *scratch,
                    struct query_block *block, size_t i, struct explanation *explanation) {
    int64_t distance;
    if (!router_path(asking->router, scratch, block->pairs[i], &distance, &explanation->path))
        return false;
    block->answers[i] = answer_of_distance(distance);
    explanation->kind = EXPLAINS_ROUTE;
    explanation->start = block->pairs[i].from;
    return true;
}

const struct question route_question = {
    .weight = WEIGHT_BY_CHOICE,
    .other_column = COLUMN_COUNT,
    .prepare = prepare,
    .answer = answer,
    .explain = explain,
};

const struct question heat_question = {
    .weight = COLUMN_HEAT,
    .other_column = COLUMN_COUNT,
    .prepare = prepare,
    .answer = answer,
    .explain = explain,
};
