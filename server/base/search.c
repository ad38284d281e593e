#include "server/base/search.h"

/* Few enough that their positions stay in registers, and enough to overlap the cache misses. */
enum { LANES = 16 };

static inline void search_lanes(const int64_t *keys, size_t key_count, const int64_t *values,
                                size_t lanes, uint32_t *positions) {
    size_t found[LANES] = {0};
    for (size_t length = key_count; length > 1; length -= length / 2) {
        size_t half = length / 2;
        const int64_t *middles = keys + half;
#pragma GCC unroll 16
        for (size_t i = 0; i < lanes; i++)
            found[i] += middles[found[i]] <= values[i] ? half : 0;
    }
    for (size_t i = 0; i < lanes; i++)
        positions[i] = (uint32_t)found[i];
}

void search_last(const int64_t *keys, size_t key_count, const int64_t *values, size_t count,
                 uint32_t *positions) {
    size_t done = 0;
    for (; done + LANES <= count; done += LANES)
        search_lanes(keys, key_count, values + done, LANES, positions + done);
    for (; done < count; done++)
        search_lanes(keys, key_count, values + done, 1, positions + done);
}

void search_last_in_runs(const int64_t *keys, uint32_t *lengths, const int64_t *values,
                         size_t count, uint32_t *positions) {
    uint32_t steps_left = 0; /* as many as it has bits */
    for (size_t i = 0; i < count; i++) {
        steps_left |= lengths[i] - 1;
        __builtin_prefetch(keys + positions[i] + lengths[i] / 2);
    }
    for (; steps_left > 0; steps_left /= 2) {
        for (size_t i = 0; i < count; i++) {
            uint32_t half = lengths[i] / 2;
            uint32_t rest = lengths[i] -= half;
            uint32_t position = positions[i] +=
                half & -(uint32_t)(keys[positions[i] + half] <= values[i]);
            __builtin_prefetch(keys + position + rest / 2);
        }
    }
}
