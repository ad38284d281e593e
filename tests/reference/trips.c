#include "tests/reference/trips.h"

#include "tests/support/check.h"

int64_t reference_crossing(const struct graph *graph, uint32_t leg, int64_t ready) {
    int64_t time = leg_weight(graph, COLUMN_TIME, leg);
    int64_t opens = road_opens(graph, leg_road(leg));
    int64_t closes = road_closes(graph, leg_road(leg));
    if (!leg_exists(graph, leg))
        return DISTANCE_NONE;
    if (opens == 0 && closes == graph->day)
        return ready + time;
    if (closes < opens)
        closes += graph->day;
    /* Division rounds towards zero, and a window may reach into the next day. */
    for (int64_t day = ready / graph->day - 2; day <= ready / graph->day + 1; day++) {
        int64_t midnight = day * graph->day;
        int64_t entry = ready > midnight + opens ? ready : midnight + opens;
        if (entry + time <= midnight + closes)
            return entry + time;
    }
    return DISTANCE_NONE;
}

int64_t reference_trip(const struct graph *graph, struct trip trip) {
    int64_t *arrivals = calloc(graph->nodes.count, sizeof *arrivals);
    assert_non_null(arrivals);
    for (uint32_t node = 0; node < graph->nodes.count; node++)
        arrivals[node] = node == trip.from ? trip.time : DISTANCE_NONE;
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t leg = 0; leg < 2 * graph->roads.count; leg++) {
            int64_t ready = arrivals[leg_tail(graph, leg)];
            if (ready == DISTANCE_NONE)
                continue;
            int64_t arrival = reference_crossing(graph, leg, ready);
            if (arrival < arrivals[leg_head(graph, leg)]) {
                arrivals[leg_head(graph, leg)] = arrival;
                changed = true;
            }
        }
    }
    int64_t arrival = arrivals[trip.to];
    free(arrivals);
    return arrival == DISTANCE_NONE ? DISTANCE_NONE : arrival - trip.time;
}

bool reference_is_latest_departure(const struct graph *graph, struct trip trip, int64_t duration) {
    if (duration == DISTANCE_NONE)
        return reference_trip(graph, trip) == DISTANCE_NONE;
    struct trip latest = {trip.from, trip.to, trip.time - duration};
    struct trip later = {trip.from, trip.to, latest.time + 1};
    return reference_trip(graph, latest) <= duration && reference_trip(graph, later) > duration - 1;
}
