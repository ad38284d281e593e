/* One weight on a hierarchy (MEMORY_INDEX): for each shortcut, the shortest path between its ends
 * that passes only nodes below both. Some shortest path between any two nodes then climbs by
 * shortcuts to a common ancestor, and descends by shortcuts. */
#pragma once

#include "server/paths/hierarchy.h"

/* A piece of a path is a shortcut's number, or a leg with PIECE_LEG, and with PIECE_FREE too if
 * it weighs nothing. */
#define PIECE_LEG (UINT32_C(1) << 31)
#define PIECE_FREE (UINT32_C(1) << 30)
#define PIECE_NONE UINT32_MAX
_Static_assert(2 * GRAPH_ROADS_MAX < PIECE_FREE, "a leg must leave room for the flags");

/* What a shortcut stands for, in the order of travel. `second` is PIECE_NONE for a single leg. */
struct halves {
    uint32_t first;
    uint32_t second;
};

/* Immutable and counted by reference, so that it can outlive a reload. */
struct metric {
    atomic_size_t references;
    const struct hierarchy *hierarchy;
    int64_t *weights[2];      /* by direction and edge, or DISTANCE_NONE; one array if symmetric */
    struct halves *halves[2]; /* by direction and edge */
};

/* The most that metric_create allocates. */
size_t metric_bytes_needed(const struct hierarchy *hierarchy);

/* `shortcuts` is from hierarchy_place_roads. Takes a step for each triangle, on all cores. The
 * hierarchy must outlive it, but not the graph. NULL when memory runs out. */
struct metric *metric_create(const struct hierarchy *hierarchy, const struct graph *graph,
                             enum column weight, const uint32_t *shortcuts);
struct metric *metric_retain(struct metric *metric);
void metric_release(struct metric *metric);
size_t metric_bytes(const struct metric *metric);

static inline bool metric_is_symmetric(const struct metric *metric) {
    return metric->weights[FORWARD] == metric->weights[BACKWARD];
}

static inline const struct halves *metric_halves(const struct metric *metric, uint32_t shortcut) {
    return &metric->halves[shortcut % 2][shortcut / 2];
}

/* The shortcut's leg if it is one, which saves a look-up later. */
static inline uint32_t metric_piece(const struct metric *metric, uint32_t shortcut) {
    struct halves halves = *metric_halves(metric, shortcut);
    return halves.second == PIECE_NONE ? halves.first : shortcut;
}
