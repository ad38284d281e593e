/* Which pairs of nodes a graph joins, with no directions, loops, repeats or weights
 * (MEMORY_INDEX). What returns bool is false, with nothing held, when memory runs out. */
#pragma once

#include "server/graph/graph.h"

/* The neighbours of `vertex` are neighbours[first[vertex]] up to neighbours[first[vertex + 1]]. */
struct skeleton {
    uint32_t count;
    uint32_t *first;
    uint32_t *neighbours;
    uint32_t *nodes; /* the graph's node for each vertex */
};

static inline bool road_joins_two_nodes(const struct graph *graph, uint32_t road) {
    return graph->ways[road] != WAYS_NONE && graph->from[road] != graph->to[road];
}

static inline uint32_t skeleton_degree(const struct skeleton *skeleton, uint32_t vertex) {
    return skeleton->first[vertex + 1] - skeleton->first[vertex];
}

/* Each vertex is the node of the same number. */
bool skeleton_init(struct skeleton *skeleton, const struct graph *graph);
void skeleton_finish(struct skeleton *skeleton);

/* Makes `rest` by taking out vertices with at most `degree` neighbours, no two of them adjacent,
 * and joining the neighbours of each. Writes the nodes taken out to `peeled`. */
bool skeleton_peel(const struct skeleton *skeleton, uint32_t degree, struct skeleton *rest,
                   uint32_t *peeled);

/* The size of a set of vertices that halves its component, in the component where that is
 * largest: the middle level of a breadth-first search, plus the vertices with more than
 * `hub_degree` neighbours, which the search avoids. A best separator may be far smaller. */
bool skeleton_rough_separator(const struct skeleton *skeleton, uint32_t hub_degree, uint32_t *size);
