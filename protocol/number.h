/* Exact decimals to and from text. Nothing here touches floating point, allocates, or reads
 * outside the text that it is given. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    NUMBER_DECIMALS_MAX = 18,
    NUMBER_TEXT_ROOM = 48, /* what number_print may write to, a terminator included */
};

/* What follows the 19 digits that a decimal keeps, in units of the last of them. */
enum decimal_tail { TAIL_NONE, TAIL_BELOW_HALF, TAIL_HALF_OR_MORE };

/* digits × 10^exponent: enough of any written number to round it exactly to 64 bits.
 * Zero is never negative. */
struct decimal {
    uint64_t digits;
    int32_t exponent;
    uint8_t tail; /* enum decimal_tail */
    bool negative;
};

enum rounding { ROUND_DOWN, ROUND_UP, ROUND_HALF_UP };

/* Reads all of `text` as [sign] digits [point digits] [e [sign] digits]; `.5` and `5.` pass. */
bool decimal_parse(const char *text, size_t length, char point, struct decimal *number);

/* Reads all of `text` as H:MM or H:MM:SS[.fraction] and gives it in seconds. Hours have one or
 * two digits and are the caller's to bound. */
bool decimal_parse_clock(const char *text, size_t length, char point, struct decimal *seconds);

/* The decimals needed to hold `number`, trailing zeros aside; at least 0. Past 19 significant
 * digits it is a lower bound that is still more than 64 bits can hold. */
int decimal_places(const struct decimal *number);

/* The magnitude of `number` in units of 10^-decimals. False if that passes INT64_MAX. */
bool decimal_scale(const struct decimal *number, int decimals, enum rounding rounding,
                   int64_t *scaled);

/* Reads all of `text` as a signed 64-bit integer spelled the plain way: no plus, no leading
 * zero, no `-0`. This is the rule that tells an id that is a number from one that is text. */
bool number_parse_plain(const char *text, size_t length, int64_t *value);

/* Writes value × 10^-decimals with no exponent and no trailing zeros, and returns the end.
 * `out` needs NUMBER_TEXT_ROOM bytes. No terminator is written. */
char *number_print(char *out, int64_t value, int decimals);

/* The same as a C string, for messages: number_text(value, decimals).text */
struct number_text {
    char text[NUMBER_TEXT_ROOM];
};
struct number_text number_text(int64_t value, int decimals);
