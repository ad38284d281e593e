/* Queries wait for memory, not for arithmetic, so these serve AVX-512 machines too. */
#include "server/paths/label_kernels.h"

#ifdef CPU_TARGET_AVX2

#include <immintrin.h>

CPU_TARGET_AVX2 static void extend_narrow(void *label, const void *upper, int64_t weight,
                                          size_t groups) {
    __m256i *own = label;
    const __m256i *above = upper;
    __m256i step = _mm256_set1_epi32((int)weight);
    for (size_t i = 0; i < 2 * groups; i += 2) {
        own[i] = _mm256_min_epu32(own[i], _mm256_add_epi32(above[i], step));
        own[i + 1] = _mm256_min_epu32(own[i + 1], _mm256_add_epi32(above[i + 1], step));
    }
}

/* A cache line at a time. In the last, the lanes from `count` on are set to all ones. */
CPU_TARGET_AVX2 static inline int64_t meet_one_narrow(const void *one, const void *other,
                                                      size_t count) {
    static const int32_t masks[2 * LABEL_GROUP] = {[LABEL_GROUP... 2 * LABEL_GROUP - 1] = -1};
    if (count == 0)
        return DISTANCE_NONE;
    const __m256i *left = one;
    const __m256i *right = other;
    size_t last = (count - 1) / LABEL_GROUP * 2;
    const __m256i_u *beyond = (const __m256i_u *)(masks + -count % LABEL_GROUP);
    __m256i best = _mm256_min_epu32(_mm256_add_epi32(left[last], right[last]) | beyond[0],
                                    _mm256_add_epi32(left[last + 1], right[last + 1]) | beyond[1]);
    for (size_t i = 0; i < last; i += 2)
        best =
            _mm256_min_epu32(best, _mm256_min_epu32(_mm256_add_epi32(left[i], right[i]),
                                                    _mm256_add_epi32(left[i + 1], right[i + 1])));
    __m128i least = _mm_min_epu32(_mm256_castsi256_si128(best), _mm256_extracti128_si256(best, 1));
    least = _mm_min_epu32(least, _mm_shuffle_epi32(least, _MM_SHUFFLE(1, 0, 3, 2)));
    least = _mm_min_epu32(least, _mm_shuffle_epi32(least, _MM_SHUFFLE(2, 3, 0, 1)));
    return narrow_distance((uint32_t)_mm_cvtsi128_si32(least));
}

CPU_TARGET_AVX2 static void meet_narrow(const struct label_meeting *meetings, size_t count,
                                        int64_t *distances) {
    label_meet_each(meetings, count, distances, sizeof(uint32_t), meet_one_narrow);
}

/* Four sums of at most NARROW_NONE, as distances. */
CPU_TARGET_AVX2 static inline void store_widened(int64_t *distances, __m128i sums) {
    __m256i wide = _mm256_cvtepu32_epi64(sums);
    __m256i is_none = _mm256_cmpeq_epi64(wide, _mm256_set1_epi64x(NARROW_NONE));
    wide = _mm256_or_si256(wide, _mm256_and_si256(is_none, _mm256_set1_epi64x(DISTANCE_NONE)));
    _mm256_storeu_si256((__m256i *)distances, wide);
}

CPU_TARGET_AVX2 static void meet_tile_narrow(const void *label, const void *tile, size_t count,
                                             int64_t distances[LABEL_GROUP]) {
    const int *own = label;
    const __m256i *group = tile;
    __m256i low = _mm256_set1_epi32((int)NARROW_NONE);
    __m256i high = low;
    for (size_t i = 0; i < count; i++, group += 2) {
        __m256i step = _mm256_set1_epi32(own[i]);
        low = _mm256_min_epu32(low, _mm256_add_epi32(group[0], step));
        high = _mm256_min_epu32(high, _mm256_add_epi32(group[1], step));
    }
    store_widened(distances, _mm256_castsi256_si128(low));
    store_widened(distances + 4, _mm256_extracti128_si256(low, 1));
    store_widened(distances + 8, _mm256_castsi256_si128(high));
    store_widened(distances + 12, _mm256_extracti128_si256(high, 1));
}

CPU_TARGET_AVX2 static inline __m256i least_wide(__m256i one, __m256i other) {
    return _mm256_blendv_epi8(one, other, _mm256_cmpgt_epi64(one, other));
}

CPU_TARGET_AVX2 static void extend_wide(void *label, const void *upper, int64_t weight,
                                        size_t groups) {
    __m256i *own = label;
    const __m256i *above = upper;
    __m256i step = _mm256_set1_epi64x(weight);
    for (size_t i = 0; i < 4 * groups; i++)
        own[i] = least_wide(own[i], _mm256_add_epi64(above[i], step));
}

/* A cache line at a time. A lane from `count` on has DISTANCE_NONE's bits set in its sum. */
CPU_TARGET_AVX2 static inline int64_t meet_one_wide(const void *one, const void *other,
                                                    size_t count) {
    const __m256i *left = one;
    const __m256i *right = other;
    __m256i none = _mm256_set1_epi64x(DISTANCE_NONE);
    __m256i best[2] = {none, none};
    size_t done = 0;
    for (; done + 8 < count; done += 8)
        for (int half = 0; half < 2; half++)
            best[half] = least_wide(best[half], _mm256_add_epi64(*left++, *right++));
    for (int half = 0; half < 2 && count > 0; half++, done += 4) {
        __m256i remaining = _mm256_set1_epi64x((int64_t)count - (int64_t)done);
        __m256i beyond = _mm256_cmpgt_epi64(_mm256_setr_epi64x(1, 2, 3, 4), remaining);
        __m256i sums = _mm256_add_epi64(*left++, *right++);
        best[half] = least_wide(best[half], _mm256_or_si256(sums, _mm256_and_si256(beyond, none)));
    }
    __m256i least = least_wide(best[0], best[1]);
    least = least_wide(least, _mm256_shuffle_epi32(least, _MM_SHUFFLE(1, 0, 3, 2)));
    int64_t low = _mm256_extract_epi64(least, 0);
    int64_t high = _mm256_extract_epi64(least, 2);
    return low < high ? low : high;
}

CPU_TARGET_AVX2 static void meet_wide(const struct label_meeting *meetings, size_t count,
                                      int64_t *distances) {
    label_meet_each(meetings, count, distances, sizeof(int64_t), meet_one_wide);
}

CPU_TARGET_AVX2 static void meet_tile_wide(const void *label, const void *tile, size_t count,
                                           int64_t distances[LABEL_GROUP]) {
    const int64_t *own = label;
    const __m256i *group = tile;
    __m256i none = _mm256_set1_epi64x(DISTANCE_NONE);
    __m256i best[4] = {none, none, none, none};
    for (size_t i = 0; i < count; i++, group += 4) {
        __m256i step = _mm256_set1_epi64x(own[i]);
        for (int part = 0; part < 4; part++)
            best[part] = least_wide(best[part], _mm256_add_epi64(group[part], step));
    }
    for (int part = 0; part < 4; part++)
        _mm256_storeu_si256((__m256i *)distances + part, best[part]);
}

const struct label_kernels label_kernels_avx2[2] = {
    {extend_narrow, meet_narrow, meet_tile_narrow},
    {extend_wide, meet_wide, meet_tile_wide},
};

#endif
