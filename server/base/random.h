/* Seeded random numbers (SplitMix64): the same on every machine, and not for secrets. */
#pragma once

#include <stdint.h>

#define RANDOM_STRIDE UINT64_C(0x9e3779b97f4a7c15)

/* Any value of `state` is a seed. Adding n strides to it skips n numbers. */
static inline uint64_t random_next(uint64_t *state) {
    uint64_t mixed = *state += RANDOM_STRIDE;
    mixed = (mixed ^ mixed >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94d049bb133111eb);
    return mixed ^ mixed >> 31;
}

/* From `low` to `high`, both included. */
static inline int64_t random_between(uint64_t *state, int64_t low, int64_t high) {
    unsigned __int128 span = (unsigned __int128)((__int128)high - low + 1);
    return (int64_t)((uint64_t)low + (uint64_t)(random_next(state) * span >> 64));
}
