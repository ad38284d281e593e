#include "server/paths/arcs.h"

#include "server/base/memory.h"

enum { PREFETCH_AHEAD = 24 };

/* `near` and `far` are each road's ends as the search meets them when it takes the road's own
 * direction. first[node + 1] is where the node's next arc goes, and so ends as its successor's
 * start. */
static void place_arcs(struct arcs *arcs, const struct graph *graph, enum column weight,
                       const uint32_t *near, const uint32_t *far) {
    uint32_t *next = arcs->first + 1;
    struct arc *list = arcs->list;
    const uint8_t *ways = graph->ways;
    const int64_t *along = graph->values[weight];
    const int64_t *against = graph->backward[weight] ? graph->backward[weight] : along;
    for (uint32_t road = 0, count = graph->roads.count; road < count; road++) {
        if (road + PREFETCH_AHEAD < count)
            __builtin_prefetch(list + next[near[road + PREFETCH_AHEAD]], 1);
        if (ways[road] != WAYS_NONE)
            list[next[near[road]]++] = (struct arc){far[road], leg_of(road, FORWARD), along[road]};
        if (ways[road] == WAYS_BOTH)
            list[next[far[road]]++] =
                (struct arc){near[road], leg_of(road, BACKWARD), against[road]};
    }
}

bool arcs_init(struct arcs *arcs, const struct graph *graph, enum column weight,
               enum direction direction) {
    uint32_t node_count = graph->nodes.count;
    const uint32_t *near = direction == FORWARD ? graph->from : graph->to;
    const uint32_t *far = direction == FORWARD ? graph->to : graph->from;
    uint32_t *first = memory_zeroed(MEMORY_GRAPH, (size_t)node_count + 2, sizeof *first);
    *arcs = (struct arcs){.node_count = node_count, .first = first};
    if (!first)
        return false;
    const uint8_t *ways = graph->ways;
    for (uint32_t road = 0, count = graph->roads.count; road < count; road++) {
        first[near[road] + 2] += ways[road] != WAYS_NONE;
        if (ways[road] == WAYS_BOTH)
            first[far[road] + 2]++;
    }
    for (uint32_t node = 0; node < node_count; node++)
        first[node + 2] += first[node + 1];
    arcs->list = memory_alloc(MEMORY_GRAPH, first[node_count + 1], sizeof *arcs->list);
    if (!arcs->list) {
        arcs_finish(arcs);
        return false;
    }
    place_arcs(arcs, graph, weight, near, far);
    return true;
}

void arcs_finish(struct arcs *arcs) {
    memory_free(arcs->first);
    memory_free(arcs->list);
    *arcs = (struct arcs){0};
}
