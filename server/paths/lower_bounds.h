/* Distances between one node and any others, each worked out when first asked for, to guide a
 * search. With a hierarchy they are exact, and take a few steps each, since neighbours share
 * nearly all of their ancestors. Without one that pays, they are all 0.
 *
 * They lie in the scratch, which holds one set for each direction. */
#pragma once

#include "server/paths/metric.h"
#include "server/paths/scratch.h"

struct lower_bounds {
    const struct hierarchy *hierarchy; /* NULL for none */
    const int64_t *weights;
    struct search *known; /* by rank */
};

/* False with no hierarchy, or with one so dense that a plain search ends before the bounds of its
 * first node are known. */
bool lower_bounds_pay(const struct router *router);

/* From `origin` (FORWARD), or to it. False when memory runs out. */
bool lower_bounds_start(struct lower_bounds *bounds, const struct router *router,
                        struct path_scratch *scratch, uint32_t origin, enum direction direction);

int64_t lower_bounds_work_out(const struct lower_bounds *bounds, uint32_t rank);

/* DISTANCE_NONE only where there is no route. */
static inline int64_t lower_bound(const struct lower_bounds *bounds, uint32_t node) {
    if (!bounds->hierarchy)
        return 0;
    uint32_t rank = bounds->hierarchy->tree.rank[node];
    return search_has_seen(bounds->known, rank) ? bounds->known->visits[rank].distance
                                                : lower_bounds_work_out(bounds, rank);
}
