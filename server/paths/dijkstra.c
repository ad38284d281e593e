#include "server/paths/dijkstra.h"

#include "server/base/macros.h"
#include "server/base/memory.h"
#include "server/paths/heap.h"

#include <string.h>

enum {
    BAND_MAX = 1024,
    /* The least of this many waiting nodes bounds a band, which is then about a fifth of them. */
    SAMPLES = 4,
    SCANS_PER_ARC_MAX = 3,
    PREFETCH_AHEAD = 8,
};

/* The nodes whose distance fell since they were last scanned, in no order. */
struct frontier {
    struct heap_entry *entries;
    size_t count;
    size_t room;
    size_t work_left;
};

struct scan {
    int64_t distance;
    uint32_t first;
    uint32_t end;
};

static void start_at(const struct arcs *arcs, uint32_t origin, int64_t *distances) {
    for (uint32_t node = 0; node < arcs->node_count; node++)
        distances[node] = DISTANCE_NONE;
    distances[origin] = 0;
}

/* Moves the nearest entries to the end, and returns where they start. */
static size_t split_band(struct frontier *frontier) {
    struct heap_entry *entries = frontier->entries;
    size_t count = frontier->count;
    int64_t bound = INT64_MAX;
    for (size_t i = 0; i < SAMPLES; i++)
        bound = MIN(bound, entries[count * (2 * i + 1) / (2 * SAMPLES)].key);
    size_t farther = 0;
    for (size_t i = 0; i < count; i++) {
        struct heap_entry entry = entries[i];
        entries[i] = entries[farther];
        entries[farther] = entry;
        farther += entry.key > bound;
    }
    return farther;
}

/* Lists the entries that are not stale. */
static size_t take_scans(const struct arcs *arcs, const int64_t *distances,
                         const struct heap_entry *entries, size_t count, struct scan *scans) {
    size_t taken = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t node = entries[i].node;
        scans[taken] = (struct scan){entries[i].key, arcs->first[node], arcs->first[node + 1]};
        __builtin_prefetch(arcs->list + arcs->first[node]);
        taken += entries[i].key == distances[node];
    }
    return taken;
}

/* False once the work or the room is used up. */
static bool scan_all(const struct arcs *arcs, const struct scan *scans, size_t count,
                     struct frontier *frontier, int64_t *distances) {
    struct heap_entry *out = frontier->entries + frontier->count;
    size_t degrees = 0;
    for (size_t i = 0; i < count; i++)
        degrees += scans[i].end - scans[i].first;
    if (degrees > frontier->work_left || degrees > frontier->room - frontier->count)
        return false;
    frontier->work_left -= degrees;
    for (size_t i = 0; i < count; i++) {
        if (i + PREFETCH_AHEAD < count)
            __builtin_prefetch(arcs->list + scans[i + PREFETCH_AHEAD].end - 1);
        const struct arc *end = arcs->list + scans[i].end;
        for (const struct arc *arc = arcs->list + scans[i].first; arc < end; arc++) {
            int64_t distance = scans[i].distance + arc->weight;
            int64_t known = distances[arc->neighbour];
            distances[arc->neighbour] = MIN(distance, known);
            *out = (struct heap_entry){distance, arc->neighbour};
            out += distance < known;
        }
    }
    frontier->count = (size_t)(out - frontier->entries);
    return true;
}

static bool search_in_bands(const struct arcs *arcs, struct frontier *frontier,
                            int64_t *distances) {
    struct scan scans[BAND_MAX];
    while (frontier->count > 0) {
        size_t start = split_band(frontier);
        size_t end = frontier->count;
        /* The band is taken from its end, and what a part adds closes the gap that it left. */
        while (end > start) {
            size_t part = MIN(end - start, (size_t)BAND_MAX);
            size_t count = take_scans(arcs, distances, frontier->entries + end - part, part, scans);
            size_t moved = MIN(part, frontier->count - end);
            memcpy(frontier->entries + end - part, frontier->entries + frontier->count - moved,
                   moved * sizeof *frontier->entries);
            frontier->count -= part;
            end -= part;
            if (!scan_all(arcs, scans, count, frontier, distances))
                return false;
        }
    }
    return true;
}

bool dijkstra_all(const struct arcs *arcs, uint32_t origin, int64_t *distances) {
    size_t arc_count = arcs->first[arcs->node_count];
    struct frontier frontier = {
        .entries = memory_alloc(MEMORY_GRAPH, heap_room(arc_count), sizeof *frontier.entries),
        .count = 1,
        .room = heap_room(arc_count),
        .work_left = SCANS_PER_ARC_MAX * arc_count,
    };
    if (!frontier.entries)
        return false;
    frontier.entries[0] = (struct heap_entry){0, origin};
    start_at(arcs, origin, distances);
    bool is_done = search_in_bands(arcs, &frontier, distances);
    memory_free(frontier.entries);
    return is_done || dijkstra_all_in_order(arcs, origin, distances);
}

bool dijkstra_all_in_order(const struct arcs *arcs, uint32_t origin, int64_t *distances) {
    const uint32_t *first = arcs->first;
    size_t room = heap_room(first[arcs->node_count]);
    struct heap heap = {.entries = memory_alloc(MEMORY_GRAPH, room, sizeof *heap.entries)};
    if (!heap.entries)
        return false;
    start_at(arcs, origin, distances);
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
