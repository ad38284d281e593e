#include "server/engines/curfew_search.h"

#include "server/graph/window.h"
#include "server/paths/scratch.h"

/* The time since the trip's given moment (or before it, going BACKWARD) once `arc` is crossed. */
static int64_t after_crossing(const struct graph *graph, int64_t given, enum direction direction,
                              const struct arc *arc, int64_t elapsed) {
    uint32_t road = leg_road(arc->leg);
    if (!road_has_window(graph, road))
        return elapsed + arc->weight;
    if (!window_admits(graph, road, arc->weight))
        return DISTANCE_NONE;
    if (direction == FORWARD)
        return window_first_entry(graph, road, arc->weight, given + elapsed) + arc->weight - given;
    return given - window_last_entry(graph, road, arc->weight, given - elapsed);
}

bool curfew_search(const struct router *router, struct path_scratch *scratch, struct trip trip,
                   enum trip_given given, int64_t *duration, struct path *path) {
    const struct graph *graph = router->graph;
    enum direction direction = given == GIVEN_DEPARTURE ? FORWARD : BACKWARD;
    uint32_t goal = direction == FORWARD ? trip.to : trip.from;
    const struct arcs *arcs = &router->arcs[direction];
    struct search *search = &scratch->searches[0];
    if (!search_start_at(search, graph->nodes.count, direction == FORWARD ? trip.from : trip.to))
        return false;
    while (search->heap.count > 0 && search->heap.entries[0].node != goal) {
        struct heap_entry nearest = heap_pop(&search->heap);
        if (nearest.key > search->visits[nearest.node].distance)
            continue;
        const struct arc *arc = arcs->list + arcs->first[nearest.node];
        const struct arc *end = arcs->list + arcs->first[nearest.node + 1];
        if (!search_reserve(search, (size_t)(end - arc)))
            return false;
        for (; arc < end; arc++) {
            int64_t elapsed = after_crossing(graph, trip.time, direction, arc, nearest.key);
            if (elapsed < search_distance(search, arc->neighbour)) {
                search_visit(search, arc->neighbour, elapsed, arc->leg);
                heap_push(&search->heap, elapsed, arc->neighbour);
            }
        }
    }
    *duration = search_distance(search, goal);
    if (!path)
        return true;
    scratch->legs.count = 0;
    if (*duration != DISTANCE_NONE && !path_scratch_trace(scratch, graph, search, direction, goal))
        return false;
    *path = path_scratch_path(scratch);
    return true;
}

int64_t curfew_search_cost(const struct router *router) {
    return router_costs(router).sweep;
}
