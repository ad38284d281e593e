#include "server/paths/dijkstra.h"

#include "server/base/memory.h"
#include "server/paths/heap.h"

bool dijkstra_all(const struct arcs *arcs, uint32_t origin, int64_t *distances) {
    const uint32_t *first = arcs->first;
    size_t room = heap_room(first[arcs->node_count]);
    struct heap heap = {.entries = memory_alloc(MEMORY_GRAPH, room, sizeof *heap.entries)};
    if (!heap.entries)
        return false;
    for (uint32_t node = 0; node < arcs->node_count; node++)
        distances[node] = DISTANCE_NONE;
    distances[origin] = 0;
    heap_push(&heap, 0, origin);
    while (heap.count > 0) {
        struct heap_entry nearest = heap_pop(&heap);
        if (nearest.key > distances[nearest.node])
            continue;
        const struct arc *end = arcs->list + first[nearest.node + 1];
        for (const struct arc *arc = arcs->list + first[nearest.node]; arc < end; arc++) {
            int64_t distance = nearest.key + arc->weight;
            if (distance < distances[arc->neighbour]) {
                distances[arc->neighbour] = distance;
                __builtin_prefetch(arcs->list + first[arc->neighbour]);
                heap_push(&heap, distance, arc->neighbour);
            }
        }
    }
    memory_free(heap.entries);
    return true;
}
