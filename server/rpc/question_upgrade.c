#include "server/rpc/question.h"

#include <stdio.h>

static void name_the_ceiling(struct asking *asking) {
    uint32_t road = asking->served->ceiling.road;
    if (road == ID_NONE)
        return;
    snprintf(asking->shape.why_largest, sizeof asking->shape.why_largest,
             "; one more would leave road %s no time",
             id_text(ids_get(&asking->served->graph.roads, road)).text);
}

static void prepare(struct asking *asking) {
    int decimals = asking->served->graph.decimals[COLUMN_TIME];
    if (asking->backwards) {
        asking->shape = (struct query_shape){
            .kind = VALUE_BOUND, .name = "target time", .decimals = decimals, .largest = INT64_MAX};
    } else {
        asking->shape = (struct query_shape){.kind = VALUE_COUNT,
                                             .name = "count of upgrades",
                                             .largest = asking->served->ceiling.largest_k};
        asking->answer_decimals = decimals;
        name_the_ceiling(asking);
    }
    asking->query_ns = 10;
    asking->explanation_ns = 2 * router_costs(asking->router).path;
}

static void look_up(const struct asking *asking, struct query_block *block, size_t first,
                    size_t count) {
    (asking->backwards ? upgrade_fewest : upgrade_times)(
        asking->ends->upgrade, block->values + first, count, block->answers + first);
}

static bool answer(const struct asking *asking, struct path_scratch *scratch,
                   struct query_block *block) {
    (void)scratch;
    look_up(asking, block, 0, block->count);
    return true;
}

static bool append_path(const struct asking *asking, struct path_scratch *scratch, uint32_t from,
                        uint32_t to, struct buffer *legs) {
    int64_t distance;
    struct path path;
    if (!router_path(asking->router, scratch, (struct node_pair){from, to}, &distance, &path))
        return false;
    buffer_append(legs, path.legs, path.leg_count * sizeof *path.legs);
    return !legs->refused;
}

static bool explain(const struct asking *asking, struct path_scratch *scratch,
                    struct query_block *block, size_t i, struct explanation *explanation) {
    look_up(asking, block, i, 1);
    if (block->answers[i] == ANSWER_NONE)
        return true;
    const struct graph *graph = asking->router->graph;
    struct node_pair ends = asking->ends_key.nodes;
    struct buffer *legs = &explanation->storage;
    uint32_t leg = upgrade_leg(asking->ends->upgrade,
                               asking->backwards ? block->answers[i] : block->values[i]);
    uint32_t rest_from = ends.from;
    legs->length = 0;
    if (leg != LEG_NONE) {
        if (!append_path(asking, scratch, ends.from, leg_tail(graph, leg), legs))
            return false;
        buffer_append(legs, &leg, sizeof leg);
        rest_from = leg_head(graph, leg);
    }
    if (!append_path(asking, scratch, rest_from, ends.to, legs))
        return false;
    explanation->kind = EXPLAINS_UPGRADE;
    explanation->path = (struct path){(const uint32_t *)legs->data, legs->length / sizeof leg};
    explanation->start = ends.from;
    explanation->upgraded = leg;
    return true;
}

static struct value_range value_range(const struct asking *asking) {
    return (struct value_range){0, asking->served->ceiling.largest_k};
}

static size_t point_count(const struct ends *ends) {
    return ends->upgrade->point_count;
}

static struct point point(const struct ends *ends, size_t index) {
    return ends->upgrade->points[index];
}

const struct question upgrade_question = {
    .weight = COLUMN_TIME,
    .other_column = COLUMN_UPGRADE_GAIN,
    .ends = ENDS_UPGRADE,
    .givens = {"upgrades", "time"},
    .prepare = prepare,
    .answer = answer,
    .explain = explain,
    .value_range = value_range,
    .point_count = point_count,
    .point = point,
};
