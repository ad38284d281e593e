#include "server/paths/label_kernels.h"

#include "server/base/macros.h"

/* The portable twins, in loops that a compiler can turn into its own vectors. */
#define PORTABLE_KERNELS(width, entry, none, to_distance)                                          \
    static void extend_##width(void *label, const void *upper, int64_t weight, size_t groups) {    \
        __typeof__(entry) *restrict own = label;                                                   \
        const entry *restrict above = upper;                                                       \
        for (size_t i = 0; i < groups * LABEL_GROUP; i++)                                          \
            own[i] = MIN(own[i], above[i] + (entry)weight);                                        \
    }                                                                                              \
                                                                                                   \
    static inline int64_t meet_one_##width(const void *one, const void *other, size_t count) {     \
        const entry *left = one;                                                                   \
        const entry *right = other;                                                                \
        entry best = none;                                                                         \
        for (size_t i = 0; i < count; i++)                                                         \
            best = MIN(best, left[i] + right[i]);                                                  \
        return to_distance(best);                                                                  \
    }                                                                                              \
                                                                                                   \
    static void meet_##width(const struct label_meeting *meetings, size_t count,                   \
                             int64_t *distances) {                                                 \
        label_meet_each(meetings, count, distances, sizeof(entry), meet_one_##width);              \
    }                                                                                              \
                                                                                                   \
    static void meet_tile_##width(const void *label, const void *tile, size_t count,               \
                                  int64_t distances[LABEL_GROUP]) {                                \
        const entry *own = label;                                                                  \
        const entry *group = tile;                                                                 \
        entry best[LABEL_GROUP];                                                                   \
        for (size_t lane = 0; lane < LABEL_GROUP; lane++)                                          \
            best[lane] = none;                                                                     \
        for (size_t i = 0; i < count; i++, group += LABEL_GROUP)                                   \
            for (size_t lane = 0; lane < LABEL_GROUP; lane++)                                      \
                best[lane] = MIN(best[lane], own[i] + group[lane]);                                \
        for (size_t lane = 0; lane < LABEL_GROUP; lane++)                                          \
            distances[lane] = to_distance(best[lane]);                                             \
    }

PORTABLE_KERNELS(narrow, uint32_t, NARROW_NONE, narrow_distance)
PORTABLE_KERNELS(wide, int64_t, DISTANCE_NONE, (int64_t))

const struct label_kernels *label_kernels_choose(bool wide) {
    static const struct label_kernels portable[2] = {
        {extend_narrow, meet_narrow, meet_tile_narrow},
        {extend_wide, meet_wide, meet_tile_wide},
    };
#ifdef CPU_TARGET_AVX2
    if (cpu_level() >= CPU_AVX2)
        return &label_kernels_avx2[wide];
#endif
    return &portable[wide];
}
