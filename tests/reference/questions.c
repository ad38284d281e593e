#include "tests/reference/questions.h"

#include "tests/reference/distances.h"
#include "tests/support/check.h"

static int64_t *numbers(size_t count) {
    int64_t *values = calloc(count + 1, sizeof *values);
    assert_non_null(values);
    return values;
}

int64_t *reference_walks(const struct graph *graph, enum column weight, uint32_t from,
                         uint32_t to) {
    int64_t *before = numbers(graph->nodes.count);
    int64_t *after = numbers(graph->nodes.count);
    int64_t *walks = numbers(graph->roads.count);
    reference_distances(graph, weight, from, FORWARD, before);
    reference_distances(graph, weight, to, BACKWARD, after);
    for (uint32_t road = 0; road < graph->roads.count; road++) {
        walks[road] = DISTANCE_NONE;
        for (uint32_t leg = 2 * road; leg < 2 * road + 2; leg++) {
            __int128 walk = (__int128)before[leg_tail(graph, leg)] +
                            leg_weight(graph, weight, leg) + after[leg_head(graph, leg)];
            if (leg_exists(graph, leg) && walk < walks[road])
                walks[road] = (int64_t)walk;
        }
    }
    free(before);
    free(after);
    return walks;
}

int64_t reference_closure(const struct graph *graph, const int64_t *walks, int64_t limit) {
    int64_t cost = 0;
    for (uint32_t road = 0; road < graph->roads.count; road++)
        if (walks[road] != DISTANCE_NONE && walks[road] <= limit)
            cost += graph->values[COLUMN_CLOSURE_COST][road];
    return cost;
}

bool reference_allows(const struct graph *graph, int64_t k) {
    for (uint32_t leg = 0; leg < 2 * graph->roads.count; leg++) {
        __int128 gain = graph->values[COLUMN_UPGRADE_GAIN][leg_road(leg)];
        if (leg_exists(graph, leg) && gain > 0 && leg_weight(graph, COLUMN_TIME, leg) <= gain * k)
            return false;
    }
    return true;
}

int64_t reference_upgrade(const struct graph *graph, uint32_t from, uint32_t to, int64_t k) {
    struct graph upgraded = *graph;
    int64_t *along = upgraded.values[COLUMN_TIME] = numbers(graph->roads.count);
    int64_t *against = upgraded.backward[COLUMN_TIME] = numbers(graph->roads.count);
    int64_t *distances = numbers(graph->nodes.count);
    int64_t best = DISTANCE_NONE;
    /* The last round upgrades nothing. */
    for (uint32_t chosen = 0; chosen <= graph->roads.count; chosen++) {
        for (uint32_t road = 0; road < graph->roads.count; road++) {
            bool is_chosen = road == chosen && graph->ways[road] != WAYS_NONE;
            int64_t saved = is_chosen ? k * graph->values[COLUMN_UPGRADE_GAIN][road] : 0;
            along[road] = leg_weight(graph, COLUMN_TIME, leg_of(road, FORWARD)) - saved;
            against[road] = leg_weight(graph, COLUMN_TIME, leg_of(road, BACKWARD)) - saved;
        }
        reference_distances(&upgraded, COLUMN_TIME, from, FORWARD, distances);
        best = distances[to] < best ? distances[to] : best;
    }
    free(along);
    free(against);
    free(distances);
    return best;
}
