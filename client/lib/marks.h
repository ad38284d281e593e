/* Sorts bytes into kinds sixteen at a step, so that numbers can be checked without being read.
 *
 * Every x86-64 and arm64 machine has vectors of this width, so these need no choice at run
 * time. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

typedef signed char sixteen_bytes __attribute__((vector_size(16)));

static inline sixteen_bytes sixteen_load(const char *text) {
    sixteen_bytes bytes;
    memcpy(&bytes, text, sizeof bytes);
    return bytes;
}

/* Copies sixteen bytes, writing `to` for each `from`. */
static inline void sixteen_replace(char *out, const char *text, char from, char to) {
    sixteen_bytes bytes = sixteen_load(text);
    bytes ^= (bytes == (signed char)from) & (signed char)(from ^ to);
    memcpy(out, &bytes, sizeof bytes);
}

/* One bit for each byte of a comparison's result. */
static inline uint64_t sixteen_bits_portable(sixteen_bytes compared) {
    uint64_t halves[2];
    memcpy(halves, &compared, sizeof halves);
    for (size_t i = 0; i < 2; i++)
        halves[i] = (halves[i] & UINT64_C(0x8040201008040201)) * UINT64_C(0x0101010101010101) >> 56;
    return halves[0] | halves[1] << 8;
}

static inline uint64_t sixteen_bits(sixteen_bytes compared) {
#ifdef __SSE2__
    return (unsigned)_mm_movemask_epi8((__m128i)compared);
#else
    return sixteen_bits_portable(compared);
#endif
}

/* Bit i of each speaks of byte i. */
struct marks {
    uint64_t digits;
    uint64_t zeros;
    uint64_t separators;
    uint64_t others;
};

/* Marks `length` bytes, a multiple of 16 up to 64. */
static inline struct marks marks_find(const char *text, size_t length, char separator, char other) {
    struct marks marks = {0};
#pragma GCC unroll 4
    for (size_t i = 0; i < length; i += 16) {
        sixteen_bytes bytes = sixteen_load(text + i);
        marks.digits |= sixteen_bits((bytes > '0' - 1) & (bytes < '9' + 1)) << i;
        marks.zeros |= sixteen_bits(bytes == '0') << i;
        marks.separators |= sixteen_bits(bytes == (signed char)separator) << i;
        marks.others |= sixteen_bits(bytes == (signed char)other) << i;
    }
    return marks;
}

/* Marks a fault in each number that starts with no digit, or with a zero and then a digit. */
static inline uint64_t marks_bad_starts(struct marks marks) {
    uint64_t starts = marks.separators << 1 | 1;
    return (starts & ~marks.digits) | ((starts & marks.zeros) << 1 & marks.digits);
}
