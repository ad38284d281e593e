#include "server/formats/doubled_rows.h"

#include "server/base/macros.h"
#include "server/base/memory.h"

#include <string.h>

#define ROAD_NONE UINT32_MAX

/* Each road is chained to the lower of its ends, so that a road and its return share a chain. */
struct chains {
    uint32_t *first; /* by node */
    uint32_t *next;  /* by road */
    uint8_t *seen;   /* by higher end, during one chain: a bit for each direction that has a road */
};

static uint32_t higher_end(const struct graph *graph, uint32_t road) {
    return MAX(graph->from[road], graph->to[road]);
}

static uint8_t direction_bit(const struct graph *graph, uint32_t road) {
    return graph->from[road] < graph->to[road] ? 1 : 2;
}

/* Two-way roads of one chain that have a return, less those that have none. */
static int64_t weigh_chain(const struct graph *graph, const struct chains *chains, uint32_t first) {
    int64_t lead = 0;
    for (uint32_t road = first; road != ROAD_NONE; road = chains->next[road])
        chains->seen[higher_end(graph, road)] |= direction_bit(graph, road);
    for (uint32_t road = first; road != ROAD_NONE; road = chains->next[road])
        if (graph->ways[road] == WAYS_BOTH)
            lead += chains->seen[higher_end(graph, road)] != direction_bit(graph, road) ? 1 : -1;
    for (uint32_t road = first; road != ROAD_NONE; road = chains->next[road])
        chains->seen[higher_end(graph, road)] = 0;
    return lead;
}

bool doubled_rows_detect(const struct graph *graph, bool *doubled) {
    struct chains chains = {
        .first = memory_alloc(MEMORY_GRAPH, graph->nodes.count, sizeof *chains.first),
        .next = memory_alloc(MEMORY_GRAPH, graph->roads.count, sizeof *chains.next),
        .seen = memory_zeroed(MEMORY_GRAPH, graph->nodes.count, sizeof *chains.seen),
    };
    bool ok = chains.first && chains.next && chains.seen;
    if (ok) {
        memset(chains.first, 0xff, graph->nodes.count * sizeof *chains.first);
        for (uint32_t road = 0; road < graph->roads.count; road++) {
            uint32_t lower = MIN(graph->from[road], graph->to[road]);
            if (lower != higher_end(graph, road)) {
                chains.next[road] = chains.first[lower];
                chains.first[lower] = road;
            }
        }
        int64_t lead = 0;
        for (uint32_t node = 0; node < graph->nodes.count; node++)
            lead += weigh_chain(graph, &chains, chains.first[node]);
        *doubled = lead > 0;
    }
    memory_free(chains.first);
    memory_free(chains.next);
    memory_free(chains.seen);
    return ok;
}
