/* A* from one end of the trip, the origin, to the other, the goal. Given an arrival, the origin is
 * the trip's last node and time runs backward. Times count from the given moment, and only rise.
 *
 * Lower bounds know nothing of windows, so a goal behind a closed gate would have A* try every
 * node that can be reached before the gate opens. A slower search from the goal, the probe,
 * prevents that. An arc's `floor` is the least time of any trip over it, and the probe spreads by
 * least floor: its current floor is then one that every trip must pass. A node whose estimate
 * meets that floor goes first. If the probe runs dry, there is no route. */
#include "server/engines/curfew_search.h"

#include "server/base/macros.h"
#include "server/graph/window.h"
#include "server/paths/lower_bounds.h"

/* Most searches end before the probe's first step. */
enum { STEPS_BEFORE_PROBE = 1024, STEPS_FOR_A_PROBE_STEP = 16 };

enum probe_state { PROBE_IDLE, PROBE_SPREADING, PROBE_ARRIVED, PROBE_DRY };

struct journey {
    const struct router *router;
    struct path_scratch *scratch;
    enum direction direction;
    int64_t moment;
    uint32_t origin;
    uint32_t goal;

    struct search *search; /* its heap goes by estimate: a node's time plus its bound */
    struct list *urgent;   /* nodes whose estimate no trip can beat, the latest first */
    struct lower_bounds to_goal;
    int64_t least; /* the last estimate taken from the heap */

    enum probe_state probe_state;
    struct search *probe;
    struct lower_bounds from_origin;
    int64_t floor;
};

/* The time once `arc` is crossed by someone ready at `time`; DISTANCE_NONE if it never can be. */
static inline int64_t after_crossing(const struct journey *journey, const struct arc *arc,
                                     int64_t time) {
    const struct graph *graph = journey->router->graph;
    uint32_t road = leg_road(arc->leg);
    int64_t moment = journey->moment;
    if (!road_has_window(graph, road))
        return time + arc->weight;
    if (!window_admits(graph, road, arc->weight))
        return DISTANCE_NONE;
    if (journey->direction == FORWARD)
        return window_first_entry(graph, road, arc->weight, moment + time) + arc->weight - moment;
    return moment - window_last_entry(graph, road, arc->weight, moment - time);
}

/* All that crossing an arc reads, so that the misses overlap. */
__attribute__((always_inline)) static inline void prefetch_crossing(const struct journey *journey,
                                                                    const struct arc *arc) {
    const struct router *router = journey->router;
    __builtin_prefetch(journey->search->visits + arc->neighbour);
    __builtin_prefetch(router->arcs[journey->direction].first + arc->neighbour);
    if (journey->to_goal.hierarchy)
        __builtin_prefetch(journey->to_goal.hierarchy->tree.rank + arc->neighbour);
    for (enum column column = COLUMN_OPENS; column <= COLUMN_CLOSES; column++)
        if (router->graph->values[column])
            __builtin_prefetch(router->graph->values[column] + leg_road(arc->leg));
}

static bool expand(struct journey *journey, uint32_t node) {
    const struct arcs *arcs = &journey->router->arcs[journey->direction];
    const struct arc *arc = arcs->list + arcs->first[node];
    const struct arc *end = arcs->list + arcs->first[node + 1];
    struct search *search = journey->search;
    if (!search_reserve(search, (size_t)(end - arc)))
        return false;
    for (const struct arc *coming = arc; coming < end; coming++)
        prefetch_crossing(journey, coming);
    for (int64_t ready = search->visits[node].distance; arc < end; arc++) {
        int64_t known = search_distance(search, arc->neighbour);
        if (ready + arc->weight >= known)
            continue;
        __builtin_prefetch(arcs->list + arcs->first[arc->neighbour]);
        int64_t time = after_crossing(journey, arc, ready);
        if (time >= known)
            continue;
        int64_t bound = lower_bound(&journey->to_goal, arc->neighbour);
        if (bound == DISTANCE_NONE)
            continue;
        search_visit(search, arc->neighbour, time, arc->leg);
        if (time + bound != journey->least && time + bound != journey->floor)
            heap_push(&search->heap, time + bound, arc->neighbour);
        else if (!list_append(journey->urgent, arc->neighbour))
            return false;
    }
    return true;
}

static int64_t estimate(const struct journey *journey, uint32_t node) {
    return search_distance(journey->search, node) + lower_bound(&journey->to_goal, node);
}

/* ID_NONE when none is left. */
static uint32_t next_node(struct journey *journey) {
    if (journey->urgent->count > 0)
        return journey->urgent->items[--journey->urgent->count];
    while (journey->search->heap.count > 0) {
        struct heap_entry best = heap_pop(&journey->search->heap);
        journey->least = best.key;
        if (best.key == estimate(journey, best.node))
            return best.node;
    }
    return ID_NONE;
}

/* The probe's arcs lead from `node` towards the origin. It notes the node that it came from. */
static bool spread_probe(struct journey *journey, uint32_t node) {
    const struct arcs *arcs = &journey->router->arcs[!journey->direction];
    const struct arc *arc = arcs->list + arcs->first[node];
    const struct arc *end = arcs->list + arcs->first[node + 1];
    if (!search_reserve(journey->probe, (size_t)(end - arc)))
        return false;
    for (int64_t rest = lower_bound(&journey->to_goal, node); arc < end; arc++) {
        int64_t ready = lower_bound(&journey->from_origin, arc->neighbour);
        int64_t time = ready == DISTANCE_NONE ? ready : after_crossing(journey, arc, ready);
        if (time == DISTANCE_NONE)
            continue;
        /* A floor that is too low is still a floor. */
        int64_t floor = MAX(journey->floor, MIN(time + rest, DISTANCE_NONE - 1));
        if (floor < search_distance(journey->probe, arc->neighbour)) {
            search_visit(journey->probe, arc->neighbour, floor, node);
            heap_push(&journey->probe->heap, floor, arc->neighbour);
        }
    }
    return true;
}

static bool step_probe(struct journey *journey) {
    struct search *probe = journey->probe;
    if (journey->probe_state == PROBE_IDLE) {
        journey->probe_state = PROBE_SPREADING;
        return search_start_at(probe, journey->router->graph->nodes.count, journey->goal) &&
               lower_bounds_start(&journey->from_origin, journey->router, journey->scratch,
                                  journey->origin, journey->direction);
    }
    if (probe->heap.count == 0) {
        journey->probe_state = PROBE_DRY;
        return true;
    }
    struct heap_entry lowest = heap_pop(&probe->heap);
    struct visit visit = probe->visits[lowest.node];
    if (lowest.key > visit.distance)
        return true;
    /* The search may have passed this gate already, and left the node behind it in the heap. */
    if (lowest.key > journey->floor && estimate(journey, visit.via) == lowest.key &&
        search_has_seen(journey->search, visit.via) && !list_append(journey->urgent, visit.via))
        return false;
    journey->floor = lowest.key;
    if (lowest.node == journey->origin)
        journey->probe_state = PROBE_ARRIVED;
    return spread_probe(journey, lowest.node);
}

static bool travel(struct journey *journey, int64_t *duration) {
    *duration = DISTANCE_NONE;
    journey->least = lower_bound(&journey->to_goal, journey->origin);
    if (journey->least == DISTANCE_NONE)
        return true;
    search_visit(journey->search, journey->origin, 0, LEG_NONE);
    size_t *steps = &journey->scratch->steps;
    for (uint32_t node = journey->origin; node != journey->goal; node = next_node(journey)) {
        if (node == ID_NONE || journey->probe_state == PROBE_DRY)
            return true;
        if (!expand(journey, node))
            return false;
        if (++*steps >= STEPS_BEFORE_PROBE && *steps % STEPS_FOR_A_PROBE_STEP == 0 &&
            journey->probe_state != PROBE_ARRIVED && !step_probe(journey))
            return false;
    }
    *duration = search_distance(journey->search, journey->goal);
    return true;
}

bool curfew_search(const struct router *router, struct path_scratch *scratch, struct trip trip,
                   enum trip_given given, int64_t *duration, struct path *path) {
    bool forward = given == GIVEN_DEPARTURE;
    struct journey journey = {
        .router = router,
        .scratch = scratch,
        .direction = forward ? FORWARD : BACKWARD,
        .moment = trip.time,
        .origin = forward ? trip.from : trip.to,
        .goal = forward ? trip.to : trip.from,
        .search = &scratch->searches[0],
        .urgent = &scratch->pending,
        .probe = &scratch->searches[1],
    };
    scratch->steps = scratch->pending.count = scratch->legs.count = 0;
    if (!search_restart(journey.search, router->graph->nodes.count) ||
        !lower_bounds_start(&journey.to_goal, router, scratch, journey.goal,
                            forward ? BACKWARD : FORWARD) ||
        !travel(&journey, duration))
        return false;
    if (!path)
        return true;
    if (*duration != DISTANCE_NONE && !path_scratch_trace(scratch, router->graph, journey.search,
                                                          journey.direction, journey.goal))
        return false;
    *path = path_scratch_path(scratch);
    return true;
}

int64_t curfew_search_cost(const struct router *router) {
    int64_t unguided = router_search_cost(router);
    return lower_bounds_pay(router) ? router_costs(router).path + unguided / 30 : unguided;
}
