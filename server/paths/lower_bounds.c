#include "server/paths/lower_bounds.h"

#include "server/base/macros.h"
#include "server/paths/climb.h"

/* Every ancestor of `rank` must be known. `best` is its distance by climbing alone. */
static int64_t settle(const struct lower_bounds *bounds, uint32_t rank, int64_t best) {
    const struct hierarchy *hierarchy = bounds->hierarchy;
    const struct visit *visits = bounds->known->visits;
    for (size_t edge = hierarchy->first[rank], end = hierarchy->first[rank + 1]; edge < end;
         edge++) {
        int64_t distance = visits[hierarchy->head[edge]].distance + bounds->weights[edge];
        best = MIN(best, distance);
    }
    search_visit(bounds->known, rank, best, ID_NONE);
    return best;
}

bool lower_bounds_pay(const struct router *router) {
    const struct metric *metric = router->metric;
    /* The first bound takes three climbs, at a nanosecond or two an edge. */
    return metric && 5 * (int64_t)metric->hierarchy->mean_climb < router_search_cost(router);
}

bool lower_bounds_start(struct lower_bounds *bounds, const struct router *router,
                        struct path_scratch *scratch, uint32_t origin, enum direction direction) {
    const struct metric *metric = router->metric;
    *bounds = (struct lower_bounds){0};
    if (!lower_bounds_pay(router))
        return true;
    *bounds = (struct lower_bounds){metric->hierarchy, metric->weights[!direction],
                                    &scratch->bounds[direction]};
    struct climb climb;
    if (!search_restart(bounds->known, metric->hierarchy->tree.count) ||
        !climb_from(&climb, metric, scratch, origin, direction))
        return false;
    for (uint32_t depth = 0; depth < climb.count; depth++)
        settle(bounds, climb.ranks[depth], climb.distances[depth]);
    return true;
}

/* Climbs to the highest unknown ancestor, leaving in each the child to come back to. */
int64_t lower_bounds_work_out(const struct lower_bounds *bounds, uint32_t rank) {
    const uint32_t *parent = bounds->hierarchy->tree.parent;
    struct visit *visits = bounds->known->visits;
    uint32_t child = ID_NONE;
    for (; rank != ID_NONE && !search_has_seen(bounds->known, rank); rank = parent[rank]) {
        visits[rank].via = child;
        child = rank;
    }
    int64_t distance = DISTANCE_NONE;
    while (child != ID_NONE) {
        rank = child;
        child = visits[rank].via;
        distance = settle(bounds, rank, DISTANCE_NONE);
    }
    return distance;
}
