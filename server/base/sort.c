#include "server/base/sort.h"

#include "server/base/macros.h"

#include <string.h>

/* More buckets than this, and the places being written no longer stay in the cache. */
enum { DIGIT_BITS_MAX = 11, INSERTION_MAX = 24 };

/* `sorted` may be `entries`. */
static void sort_by_insertion(const struct keyed *entries, struct keyed *sorted, size_t count) {
    for (size_t next = 0; next < count; next++) {
        struct keyed entry = entries[next];
        size_t hole = next;
        for (; hole > 0 && sorted[hole - 1].key > entry.key; hole--)
            sorted[hole] = sorted[hole - 1];
        sorted[hole] = entry;
    }
}

static int bits_of(uint64_t value) {
    return 64 - __builtin_clzll(value | 1);
}

/* Each level takes at least five bits off the range of the keys, so at most 13 are stacked. */
void sort_keyed(struct keyed *entries, struct keyed *spare, size_t count) {
    if (count <= INSERTION_MAX) {
        sort_by_insertion(entries, entries, count);
        return;
    }
    int64_t low = INT64_MAX;
    int64_t high = 0;
    for (size_t i = 0; i < count; i++) {
        low = MIN(low, entries[i].key);
        high = MAX(high, entries[i].key);
    }
    if (low == high)
        return;
    int digit_bits = MIN(bits_of(count) + 1, DIGIT_BITS_MAX);
    int shift = MAX(bits_of((uint64_t)(high - low)) - digit_bits, 0);
    size_t bucket_count = (size_t)((high - low) >> shift) + 1;
    uint32_t next[(1 << DIGIT_BITS_MAX) + 1];
    memset(next, 0, (bucket_count + 1) * sizeof *next);
    for (size_t i = 0; i < count; i++)
        next[((entries[i].key - low) >> shift) + 1]++;
    uint32_t fullest = 0;
    for (size_t bucket = 0; bucket < bucket_count; bucket++) {
        fullest = MAX(fullest, next[bucket + 1]);
        next[bucket + 1] += next[bucket];
    }
    for (size_t i = 0; i < count; i++)
        spare[next[(entries[i].key - low) >> shift]++] = entries[i];
    for (size_t bucket = 0, start = 0; fullest > INSERTION_MAX && bucket < bucket_count; bucket++) {
        if (next[bucket] - start > INSERTION_MAX)
            sort_keyed(spare + start, entries, next[bucket] - start);
        start = next[bucket];
    }
    /* Only the small buckets are still out of order, so no entry moves far. */
    sort_by_insertion(spare, entries, count);
}
