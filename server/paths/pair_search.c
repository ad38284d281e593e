#include "server/paths/pair_search.h"

#include "server/paths/scratch.h"

/* The best route found so far, and a node on it that both searches have seen. */
struct meeting {
    int64_t distance;
    uint32_t node;
};

/* Only a strictly better route moves the meeting, so the two halves share no other node: had they
 * one, it would have been met first, at no greater distance. */
static bool settle_nearest(const struct arcs *arcs, struct search *search,
                           const struct search *other, struct meeting *meeting) {
    struct heap_entry nearest = heap_pop(&search->heap);
    if (nearest.key > search->visits[nearest.node].distance)
        return true;
    const struct arc *arc = arcs->list + arcs->first[nearest.node];
    const struct arc *end = arcs->list + arcs->first[nearest.node + 1];
    if (!search_reserve(search, (size_t)(end - arc)))
        return false;
    for (; arc < end; arc++) {
        int64_t distance = nearest.key + arc->weight;
        if (distance >= search_distance(search, arc->neighbour))
            continue;
        search_visit(search, arc->neighbour, distance, arc->leg);
        __builtin_prefetch(arcs->list + arcs->first[arc->neighbour]);
        heap_push(&search->heap, distance, arc->neighbour);
        int64_t whole = distance + search_distance(other, arc->neighbour);
        if (whole < meeting->distance)
            *meeting = (struct meeting){whole, arc->neighbour};
    }
    return true;
}

bool pair_search(const struct router *router, struct path_scratch *scratch, struct node_pair pair,
                 int64_t *distance, struct path *path) {
    const struct graph *graph = router->graph;
    struct search *searches = scratch->searches;
    if (!search_start_at(&searches[FORWARD], graph->nodes.count, pair.from) ||
        !search_start_at(&searches[BACKWARD], graph->nodes.count, pair.to))
        return false;
    struct meeting meeting = {pair.from == pair.to ? 0 : DISTANCE_NONE, pair.from};
    const struct heap *ahead = &searches[FORWARD].heap;
    const struct heap *behind = &searches[BACKWARD].heap;
    while (ahead->count > 0 && behind->count > 0 &&
           ahead->entries[0].key + behind->entries[0].key < meeting.distance) {
        /* The narrower front gains more distance for each node that it settles. */
        enum direction side = ahead->count <= behind->count ? FORWARD : BACKWARD;
        if (!settle_nearest(&router->arcs[side], &searches[side], &searches[!side], &meeting))
            return false;
    }
    *distance = meeting.distance;
    if (!path)
        return true;
    scratch->legs.count = 0;
    for (enum direction side = FORWARD; side <= BACKWARD && *distance != DISTANCE_NONE; side++)
        if (!path_scratch_trace(scratch, graph, &searches[side], side, meeting.node))
            return false;
    *path = path_scratch_path(scratch);
    return true;
}
