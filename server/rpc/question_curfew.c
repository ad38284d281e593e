#include "server/engines/curfew_search.h"
#include "server/rpc/question.h"

static void prepare(struct asking *asking) {
    const struct graph *graph = asking->router->graph;
    asking->shape = (struct query_shape){
        .nodes = &graph->nodes,
        .kind = asking->backwards ? VALUE_ARRIVAL : VALUE_DEPARTURE,
        .name = asking->backwards ? "arrival" : "departure",
        .decimals = graph->decimals[COLUMN_TIME],
        .largest = graph->day - 1,
    };
    asking->answer_decimals = graph->decimals[COLUMN_TIME];
    asking->explanation_ns = curfew_search_cost(asking->router);
    asking->query_ns = asking->served->tables.first ? 20 : asking->explanation_ns;
}

static enum trip_given given(const struct asking *asking) {
    return asking->backwards ? GIVEN_ARRIVAL : GIVEN_DEPARTURE;
}

static bool search(const struct asking *asking, struct path_scratch *scratch,
                   struct query_block *block, size_t i, struct path *path) {
    struct trip trip = {block->pairs[i].from, block->pairs[i].to, block->values[i]};
    int64_t duration;
    if (!curfew_search(asking->router, scratch, trip, given(asking), &duration, path))
        return false;
    block->answers[i] = answer_of_distance(duration);
    return true;
}

static bool answer(const struct asking *asking, struct path_scratch *scratch,
                   struct query_block *block) {
    if (asking->served->tables.first) {
        curfew_tables_answer(&asking->served->tables, given(asking), block->pairs, block->values,
                             block->count, block->answers);
        return true;
    }
    for (size_t i = 0; i < block->count; i++)
        if (!search(asking, scratch, block, i, NULL))
            return false;
    return true;
}

/* The tables hold no routes, so an explanation always searches. */
static bool explain(const struct asking *asking, struct path_scratch *scratch,
                    struct query_block *block, size_t i, struct explanation *explanation) {
    if (!search(asking, scratch, block, i, &explanation->path))
        return false;
    explanation->kind = EXPLAINS_TRIP;
    explanation->start = block->pairs[i].from;
    explanation->departure = block->values[i] - (asking->backwards ? block->answers[i] : 0);
    return true;
}

static struct value_range value_range(const struct asking *asking) {
    return (struct value_range){0, asking->shape.largest};
}

const struct question curfew_question = {
    .weight = COLUMN_TIME,
    .other_column = COLUMN_COUNT,
    .givens = {"departure", "arrival"},
    .prepare = prepare,
    .answer = answer,
    .explain = explain,
    .value_range = value_range,
};
