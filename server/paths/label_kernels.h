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

/* Two labels, and how many of their first entries are for the same ancestors. */
struct label_meeting {
    const char *up;
    const char *down;
    size_t shared;
};

struct label_kernels {
    /* Lowers each entry in `groups` groups of `label` to `weight` plus the one in `upper`. */
    void (*extend)(void *label, const void *upper, int64_t weight, size_t groups);

    /* For each meeting, the least sum of two entries at one shared depth, or DISTANCE_NONE. */
    void (*meet)(const struct label_meeting *meetings, size_t count, int64_t *distances);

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

/* The loop of every `meet`, which fetches labels some meetings before it needs them. It is inlined
 * with `meet_one`, since a call for each meeting would take as long as the memory does. */
__attribute__((always_inline)) static inline void
label_meet_each(const struct label_meeting *meetings, size_t count, int64_t *distances,
                size_t entry_bytes, int64_t meet_one(const void *, const void *, size_t)) {
    enum { AHEAD = 8 };
    for (size_t i = 0; i < count + AHEAD; i++) {
        size_t bytes = i < count ? meetings[i].shared * entry_bytes : 0;
        for (size_t offset = 0; offset < bytes; offset += LABEL_ALIGNMENT) {
            __builtin_prefetch(meetings[i].up + offset);
            __builtin_prefetch(meetings[i].down + offset);
        }
        if (i >= AHEAD) {
            const struct label_meeting *due = &meetings[i - AHEAD];
            distances[i - AHEAD] = meet_one(due->up, due->down, due->shared);
        }
    }
}
