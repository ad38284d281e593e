/* Whole numbers to and from text, eight digits at a step and with no branch on each digit.
 *
 * These are the hot loops of both programs. They read and write whole words, so the text needs
 * DIGITS_PADDING usable bytes from the position given. number.h has the forms that need none. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "words are read low byte first");

enum { DIGITS_PADDING = 32, DIGITS_SCAN_MAX = 18 };

#define DIGITS_ZEROS UINT64_C(0x3030303030303030)
#define DIGITS_WORD_BASE UINT64_C(100000000)

/* 10^0 to 10^19. */
extern const uint64_t powers_of_ten[20];

/* Eight characters, each digit turned into its value. */
static inline uint64_t digits_load(const char *text) {
    uint64_t word;
    memcpy(&word, text, sizeof word);
    return word ^ DIGITS_ZEROS;
}

/* Its lowest set bit lies in the first byte of `word` that is no digit; 0 if all are digits. */
static inline uint64_t digits_stops(uint64_t word) {
    return ((word + UINT64_C(0x7676767676767676)) | word) & UINT64_C(0x8080808080808080);
}

static inline uint64_t digits_fold(uint64_t word) {
    word = (word * (10 * 256 + 1) >> 8) & UINT64_C(0x00ff00ff00ff00ff);
    word = (word * (100 * 65536 + 1) >> 16) & UINT64_C(0x0000ffff0000ffff);
    return word * (10000 * (UINT64_C(1) << 32) + 1) >> 32;
}

/* The value of the first `count` digits of `word`, for a count from 0 to 7. */
static inline uint64_t digits_fold_first(uint64_t word, size_t count) {
    return digits_fold(word << 8 << (56 - 8 * count));
}

/* Reads the digits at `text` and returns how many there are: 0 for none, and for more than
 * DIGITS_SCAN_MAX, which may not fit. */
static inline size_t digits_scan(const char *text, int64_t *value) {
    uint64_t word = digits_load(text);
    uint64_t stops = digits_stops(word);
    if (stops) {
        size_t count = (size_t)__builtin_ctzll(stops) / 8;
        *value = (int64_t)digits_fold_first(word, count);
        return count;
    }
    uint64_t sum = digits_fold(word);
    size_t done = 8;
    word = digits_load(text + done);
    stops = digits_stops(word);
    if (!stops) {
        sum = sum * DIGITS_WORD_BASE + digits_fold(word);
        done = 16;
        word = digits_load(text + done);
        stops = digits_stops(word) | UINT64_C(1) << 63;
    }
    size_t count = (size_t)__builtin_ctzll(stops) / 8;
    *value = (int64_t)(sum * powers_of_ten[count] + digits_fold_first(word, count));
    return done + count <= DIGITS_SCAN_MAX ? done + count : 0;
}

/* The eight digits of a value below 10^8, one in each byte, the highest first. */
static inline uint64_t digits_spread(uint64_t value) {
    uint64_t high = value / 10000;
    uint64_t fours = high | (value - high * 10000) << 32;
    high = (fours * 10486 >> 20) & UINT64_C(0x0000007f0000007f);
    uint64_t twos = high | (fours - high * 100) << 16;
    high = (twos * 103 >> 10) & UINT64_C(0x000f000f000f000f);
    return high | (twos - high * 10) << 8;
}

static inline char *digits_print_eight(char *out, uint64_t value) {
    uint64_t word = digits_spread(value) | DIGITS_ZEROS;
    memcpy(out, &word, sizeof word);
    return out + 8;
}

static inline char *digits_print_short(char *out, uint64_t value) {
    uint64_t word = digits_spread(value);
    size_t zeros = (size_t)__builtin_ctzll(word | UINT64_C(1) << 56) / 8;
    word = (word | DIGITS_ZEROS) >> 8 * zeros;
    memcpy(out, &word, sizeof word);
    return out + 8 - zeros;
}

/* Writes `value` and returns the end of it. Bytes after the end may be overwritten. */
static inline char *digits_print(char *out, uint64_t value) {
    if (value < DIGITS_WORD_BASE)
        return digits_print_short(out, value);
    uint64_t high = value / DIGITS_WORD_BASE;
    if (high < DIGITS_WORD_BASE) {
        out = digits_print_short(out, high);
    } else {
        out = digits_print_short(out, high / DIGITS_WORD_BASE);
        out = digits_print_eight(out, high % DIGITS_WORD_BASE);
    }
    return digits_print_eight(out, value - high * DIGITS_WORD_BASE);
}
