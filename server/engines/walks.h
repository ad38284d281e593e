/* The best walk between two ends through any given leg: what closure and upgrade are built on. */
#pragma once

#include "server/paths/router.h"

struct walks {
    const struct graph *graph;
    enum column weight;
    struct node_pair ends;
    int64_t *distances[2]; /* by node: FORWARD from the start, BACKWARD to the end */
};

/* Two sweeps of a router, side by side. Both forms are false, with nothing held, when memory runs
 * out. */
bool walks_init(struct walks *walks, const struct router *router, struct path_scratch *scratch,
                struct node_pair ends);

/* For a graph that has no router and is asked once: two plain searches. */
bool walks_init_once(struct walks *walks, const struct graph *graph, enum column weight,
                     struct node_pair ends);

void walks_finish(struct walks *walks);

static inline int64_t walks_shortest(const struct walks *walks) {
    return walks->distances[FORWARD][walks->ends.to];
}

/* The length of the best walk through `road`, and the leg by which it crosses; DISTANCE_NONE or
 * more where there is none. */
static inline uint64_t walks_through(const struct walks *walks, uint32_t road, uint32_t *leg) {
    const struct graph *graph = walks->graph;
    const int64_t *before = walks->distances[FORWARD];
    const int64_t *after = walks->distances[BACKWARD];
    uint32_t from = graph->from[road];
    uint32_t to = graph->to[road];
    *leg = leg_of(road, FORWARD);
    uint64_t along =
        (uint64_t)(before[from] + after[to]) + (uint64_t)leg_weight(graph, walks->weight, *leg);
    if (graph->ways[road] != WAYS_BOTH)
        return graph->ways[road] == WAYS_ONE ? along : DISTANCE_NONE;
    uint64_t against = (uint64_t)(before[to] + after[from]) +
                       (uint64_t)leg_weight(graph, walks->weight, leg_of(road, BACKWARD));
    *leg += against < along;
    return against < along ? against : along;
}
