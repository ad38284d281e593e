/* A graph's legs grouped by node, each beside its weight, so that a search reads one run of
 * memory for each node. 16 bytes a leg and 4 a node, as MEMORY_GRAPH. */
#pragma once

#include "server/graph/graph.h"

struct arc {
    uint32_t neighbour; /* the leg's head in FORWARD arcs, its tail in BACKWARD ones */
    uint32_t leg;       /* in its direction of travel, in both */
    int64_t weight;
};

/* The arcs of `node` are list[first[node]] up to list[first[node + 1]]. */
struct arcs {
    uint32_t node_count;
    uint32_t *first;
    struct arc *list;
};

/* FORWARD groups the legs by the node that they leave, BACKWARD by the one that they reach.
 * False, with nothing held, when memory runs out. */
bool arcs_init(struct arcs *arcs, const struct graph *graph, enum column weight,
               enum direction direction);
void arcs_finish(struct arcs *arcs);
