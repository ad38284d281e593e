/* When a road may be entered. Moments count from some midnight, and may be negative.
 *
 * A whole crossing lies inside the window, both ends included. These take constant time. */
#pragma once

#include "server/graph/graph.h"

/* The longest crossing that fits in the window of a road that has one. */
static inline int64_t window_length(const struct graph *graph, uint32_t road) {
    int64_t length = road_closes(graph, road) - road_opens(graph, road);
    return length > 0 ? length : length + graph->day;
}

/* Whether a crossing that takes `time` ever fits. */
static inline bool window_admits(const struct graph *graph, uint32_t road, int64_t time) {
    return !road_has_window(graph, road) || time <= window_length(graph, road);
}

/* How long before `moment` the road last opened: from 0, below the day. */
static inline int64_t window_age(const struct graph *graph, uint32_t road, int64_t moment) {
    int64_t age = (moment - road_opens(graph, road)) % graph->day;
    return age < 0 ? age + graph->day : age;
}

/* The first moment from `ready` on at which an admitted crossing may start. */
static inline int64_t window_first_entry(const struct graph *graph, uint32_t road, int64_t time,
                                         int64_t ready) {
    if (!road_has_window(graph, road))
        return ready;
    int64_t age = window_age(graph, road, ready);
    return age + time <= window_length(graph, road) ? ready : ready - age + graph->day;
}

/* The last moment at which an admitted crossing may start and end by `deadline`. */
static inline int64_t window_last_entry(const struct graph *graph, uint32_t road, int64_t time,
                                        int64_t deadline) {
    int64_t entry = deadline - time;
    if (!road_has_window(graph, road))
        return entry;
    int64_t late = window_age(graph, road, entry) + time - window_length(graph, road);
    return late > 0 ? entry - late : entry;
}
