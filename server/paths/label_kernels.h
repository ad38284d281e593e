/* The inner loops of labels, for each width of entry and each kind of processor.
 *
 * A label is a whole number of groups of LABEL_GROUP entries, aligned to LABEL_ALIGNMENT. A wide
 * entry is an int64_t up to DISTANCE_NONE. A narrow one is a uint32_t: NARROW_NONE, or below
 * NARROW_LIMIT, so that a sum of two is below NARROW_NONE just when both are real. */
#pragma once

#include "server/base/cpu.h"
#include "server/graph/graph.h"

enum { LABEL_GROUP = 16, LABEL_ALIGNMENT = 64 };

#define NARROW_NONE ((uint32_t)INT32_MAX)
#define NARROW_LIMIT (NARROW_NONE / 2)

struct label_kernels {
    /* Lowers each entry in `groups` groups of `label` to `weight` plus the one in `upper`. */
    void (*extend)(void *label, const void *upper, int64_t weight, size_t groups);

    /* The least sum of two entries at one depth below `count`, or DISTANCE_NONE. */
    int64_t (*meet)(const void *one, const void *other, size_t count);

    /* The same for one label and a tile of LABEL_GROUP others, which has a group for each depth. */
    void (*meet_tile)(const void *label, const void *tile, size_t count,
                      int64_t distances[LABEL_GROUP]);
};

/* The fastest that cpu_level() allows. */
const struct label_kernels *label_kernels_choose(bool wide);

#ifdef CPU_TARGET_AVX2
extern const struct label_kernels label_kernels_avx2[2]; /* narrow, wide */
#endif

static inline int64_t narrow_distance(uint32_t sum) {
    return sum < NARROW_NONE ? sum : DISTANCE_NONE;
}
