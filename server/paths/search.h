/* The state of one search from one node, which restarts in constant time (MEMORY_GRAPH).
 * All zeros is a valid, empty one. What returns bool is false only when memory runs out. */
#pragma once

#include "server/paths/heap.h"

#include "server/graph/graph.h"

struct visit {
    int64_t distance;
    uint32_t via;   /* how the node was reached: usually a leg */
    uint32_t stamp; /* the rest is stale unless this is the search's */
};

struct search {
    struct visit *visits; /* by node */
    uint32_t node_room;
    uint32_t stamp;
    struct heap heap;
    size_t heap_room;
};

/* Forgets every visit and empties the heap. */
bool search_restart(struct search *search, uint32_t node_count);
void search_finish(struct search *search);

bool search_grow_heap(struct search *search, size_t pushes);

/* Makes room for this many more pushes. */
static inline bool search_reserve(struct search *search, size_t pushes) {
    return search->heap.count + pushes <= search->heap_room || search_grow_heap(search, pushes);
}

static inline bool search_has_seen(const struct search *search, uint32_t node) {
    return search->visits[node].stamp == search->stamp;
}

static inline int64_t search_distance(const struct search *search, uint32_t node) {
    return search_has_seen(search, node) ? search->visits[node].distance : DISTANCE_NONE;
}

static inline void search_visit(struct search *search, uint32_t node, int64_t distance,
                                uint32_t via) {
    search->visits[node] = (struct visit){distance, via, search->stamp};
}

/* Restarts with `origin` at distance 0, reached by LEG_NONE, and in the heap. */
bool search_start_at(struct search *search, uint32_t node_count, uint32_t origin);
