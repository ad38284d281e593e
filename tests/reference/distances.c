#include "tests/reference/distances.h"

void reference_distances(const struct graph *graph, enum column weight, uint32_t origin,
                         enum direction direction, int64_t *distances) {
    for (uint32_t node = 0; node < graph->nodes.count; node++)
        distances[node] = node == origin ? 0 : DISTANCE_NONE;
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t leg = 0; leg < 2 * graph->roads.count; leg++) {
            uint32_t near = direction == FORWARD ? leg_tail(graph, leg) : leg_head(graph, leg);
            uint32_t far = direction == FORWARD ? leg_head(graph, leg) : leg_tail(graph, leg);
            if (!leg_exists(graph, leg) || distances[near] == DISTANCE_NONE)
                continue;
            int64_t distance = distances[near] + leg_weight(graph, weight, leg);
            if (distance < distances[far]) {
                distances[far] = distance;
                changed = true;
            }
        }
    }
}
