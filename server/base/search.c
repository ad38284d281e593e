#include "server/base/search.h"

#include <string.h>

void search_last(const int64_t *keys, size_t key_count, const int64_t *values, size_t count,
                 uint32_t *positions) {
    memset(positions, 0, count * sizeof *positions);
    for (uint32_t length = (uint32_t)key_count; length > 1; length -= length / 2) {
        uint32_t half = length / 2;
        for (size_t i = 0; i < count; i++)
            positions[i] += half & -(uint32_t)(keys[positions[i] + half] <= values[i]);
    }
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
