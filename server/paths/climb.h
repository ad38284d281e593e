/* Searches on a hierarchy. A search up from a node meets only its ancestors, so it needs no heap,
 * and its arrays go by depth and stay in the first cache.
 *
 * What returns bool is false only when memory runs out. */
#pragma once

#include "server/paths/metric.h"
#include "server/paths/scratch.h"

/* Distances by upward shortcuts from a node to its ancestors (FORWARD), or by downward ones from
 * them to it. The arrays go by depth, and lie in the scratch's block. */
struct climb {
    uint32_t count; /* the node's depth plus one */
    uint32_t *ranks;
    int64_t *distances;
};

bool climb_from(struct climb *climb, const struct metric *metric, struct path_scratch *scratch,
                uint32_t node, enum direction direction);

/* If `shortcuts` is not NULL and there is a route, its shortcuts are appended, in order. */
bool climb_pair(const struct metric *metric, struct path_scratch *scratch, struct node_pair pair,
                int64_t *distance, struct list *shortcuts);

/* As router_sweep, with a step for each edge. */
bool climb_sweep(const struct metric *metric, struct path_scratch *scratch, uint32_t origin,
                 enum direction direction, int64_t *distances);

/* The distance from `source` to each of `ranks`, which must rise and hold every ancestor of each.
 * The distances lie in the scratch's block; NULL when memory runs out. */
const int64_t *climb_sweep_some(const struct metric *metric, struct path_scratch *scratch,
                                uint32_t source, const uint32_t *ranks, size_t count);
