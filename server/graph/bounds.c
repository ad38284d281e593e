#include "server/graph/bounds.h"

#include "server/base/macros.h"

struct extent {
    __int128 sum;
    int64_t largest;
};

static struct extent measure(const int64_t *forward, const int64_t *backward, uint32_t count) {
    struct extent extent = {0, 0};
    for (uint32_t road = 0; road < count; road++) {
        int64_t value = backward ? MAX(forward[road], backward[road]) : forward[road];
        extent.sum += (uint64_t)value;
        extent.largest = MAX(extent.largest, value);
    }
    return extent;
}

static uint32_t count_windows(const struct graph *graph) {
    uint32_t count = 0;
    if (graph->values[COLUMN_OPENS] || graph->values[COLUMN_CLOSES])
        for (uint32_t road = 0; road < graph->roads.count; road++)
            count += road_has_window(graph, road);
    return count;
}

bool bounds_hold(const struct graph *graph, enum column column) {
    const int64_t *values = graph->values[column];
    if (values && column == COLUMN_CLOSURE_COST)
        return measure(values, NULL, graph->roads.count).sum <= INT64_MAX;
    if (!values || column >= WEIGHT_COUNT)
        return true;
    struct extent extent = measure(values, graph->backward[column], graph->roads.count);
    __int128 steps = MAX(graph->nodes.count, 1) - 1;
    __int128 path = MIN(extent.sum, steps * extent.largest);
    if (2 * path + extent.largest >= DISTANCE_NONE)
        return false;
    if (column != COLUMN_TIME)
        return true;
    uint32_t windows = count_windows(graph);
    return path + (MIN(steps, windows) + 2) * graph->day + extent.largest < DISTANCE_NONE;
}
