/* A four-way heap of nodes by least key, in the caller's array.
 *
 * A key is never lowered in place: push the node again, and skip the stale entry when it comes
 * out. A search pushes at most once for each arc, so heap_room(arcs) entries always suffice. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct heap_entry {
    int64_t key;
    uint32_t node;
};

struct heap {
    struct heap_entry *entries;
    size_t count;
};

static inline size_t heap_room(size_t arc_count) {
    return arc_count + 1;
}

static inline void heap_rise(struct heap_entry *entries, size_t hole, struct heap_entry entry) {
    for (; hole > 0 && entry.key < entries[(hole - 1) / 4].key; hole = (hole - 1) / 4)
        entries[hole] = entries[(hole - 1) / 4];
    entries[hole] = entry;
}

static inline void heap_push(struct heap *heap, int64_t key, uint32_t node) {
    heap_rise(heap->entries, heap->count++, (struct heap_entry){key, node});
}

/* The hole sinks to the bottom, and the last entry rises from there: it nearly always belongs
 * near the bottom, and choosing among four children then needs no branch. */
static inline struct heap_entry heap_pop(struct heap *heap) {
    struct heap_entry *entries = heap->entries;
    struct heap_entry least = entries[0];
    size_t count = --heap->count;
    size_t hole = 0;
    size_t child = 1;
    for (; child + 4 <= count; child = 4 * hole + 1) {
        size_t left = child + (entries[child + 1].key < entries[child].key);
        size_t right = child + 2 + (entries[child + 3].key < entries[child + 2].key);
        size_t best = left + (right - left) * (entries[right].key < entries[left].key);
        entries[hole] = entries[best];
        hole = best;
    }
    if (child < count) {
        size_t best = child;
        while (++child < count)
            best = entries[child].key < entries[best].key ? child : best;
        entries[hole] = entries[best];
        hole = best;
    }
    heap_rise(entries, hole, entries[count]);
    return least;
}
