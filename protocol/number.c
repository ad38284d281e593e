#include "protocol/number.h"

#include "protocol/digits.h"

/* Far past any exponent that leaves a digit inside 64 bits, and past any text's length. */
#define EXPONENT_CEILING INT64_C(1000000000000)
enum { KEPT_DIGITS = 19, EXPONENT_KEPT_MAX = 100000 };

const uint64_t powers_of_ten[20] = {
    1U,
    10U,
    100U,
    1000U,
    10000U,
    100000U,
    1000000U,
    10000000U,
    100000000U,
    1000000000U,
    10000000000U,
    100000000000U,
    1000000000000U,
    10000000000000U,
    100000000000000U,
    1000000000000000U,
    10000000000000000U,
    100000000000000000U,
    1000000000000000000U,
    10000000000000000000U,
};

struct reading {
    const char *at;
    const char *end;
    struct decimal number;
    int64_t exponent;
    bool full;
};

static bool at_digit(const struct reading *reading) {
    return reading->at < reading->end && *reading->at >= '0' && *reading->at <= '9';
}

static bool take(struct reading *reading, char wanted) {
    if (reading->at == reading->end || *reading->at != wanted)
        return false;
    reading->at++;
    return true;
}

static bool take_sign(struct reading *reading) {
    return !take(reading, '+') && take(reading, '-');
}

static bool take_digits(struct reading *reading, bool fraction) {
    const char *start = reading->at;
    struct decimal *number = &reading->number;
    while (at_digit(reading)) {
        unsigned digit = (unsigned)(*reading->at++ - '0');
        if (number->digits < powers_of_ten[KEPT_DIGITS - 1]) {
            number->digits = number->digits * 10 + digit;
            reading->exponent -= fraction;
            continue;
        }
        if (digit >= 5 && !reading->full)
            number->tail = TAIL_HALF_OR_MORE;
        else if (digit > 0 && number->tail == TAIL_NONE)
            number->tail = TAIL_BELOW_HALF;
        reading->full = true;
        reading->exponent += !fraction;
    }
    return reading->at > start;
}

static bool take_exponent(struct reading *reading) {
    bool negative = take_sign(reading);
    if (!at_digit(reading))
        return false;
    int64_t written = 0;
    for (; at_digit(reading); reading->at++)
        if (written < EXPONENT_CEILING)
            written = written * 10 + (*reading->at - '0');
    reading->exponent += negative ? -written : written;
    return true;
}

static bool finish(const struct reading *reading, struct decimal *number) {
    int64_t exponent = reading->exponent;
    exponent = exponent > EXPONENT_KEPT_MAX ? EXPONENT_KEPT_MAX : exponent;
    exponent = exponent < -EXPONENT_KEPT_MAX ? -EXPONENT_KEPT_MAX : exponent;
    *number = reading->number;
    number->exponent = (int32_t)exponent;
    if (number->digits == 0)
        *number = (struct decimal){0};
    return reading->at == reading->end;
}

bool decimal_parse(const char *text, size_t length, char point, struct decimal *number) {
    struct reading reading = {.at = text, .end = text + length};
    reading.number.negative = take_sign(&reading);
    bool has_digits = take_digits(&reading, false);
    if (take(&reading, point))
        has_digits |= take_digits(&reading, true);
    if (!has_digits)
        return false;
    if ((take(&reading, 'e') || take(&reading, 'E')) && !take_exponent(&reading))
        return false;
    return finish(&reading, number);
}

/* Minutes or seconds: exactly two digits, below 60. */
static bool take_sixtieths(struct reading *reading) {
    uint64_t value = 0;
    for (int i = 0; i < 2; i++) {
        if (!at_digit(reading))
            return false;
        value = value * 10 + (uint64_t)(*reading->at++ - '0');
    }
    reading->number.digits = reading->number.digits * 60 + value;
    return value < 60;
}

bool decimal_parse_clock(const char *text, size_t length, char point, struct decimal *seconds) {
    struct reading reading = {.at = text, .end = text + length};
    if (!take_digits(&reading, false) || reading.at - text > 2)
        return false;
    if (!take(&reading, ':') || !take_sixtieths(&reading))
        return false;
    if (!take(&reading, ':'))
        reading.number.digits *= 60;
    else if (!take_sixtieths(&reading) || (take(&reading, point) && !take_digits(&reading, true)))
        return false;
    return finish(&reading, seconds);
}

int decimal_places(const struct decimal *number) {
    int places = -number->exponent;
    if (number->tail != TAIL_NONE)
        places++;
    else
        for (uint64_t digits = number->digits; places > 0 && digits % 10 == 0; digits /= 10)
            places--;
    return places > 0 ? places : 0;
}

bool decimal_scale(const struct decimal *number, int decimals, enum rounding rounding,
                   int64_t *scaled) {
    int shift = number->exponent + decimals;
    uint64_t whole = number->digits;
    bool has_rest = number->tail != TAIL_NONE;
    bool half_or_more = number->tail == TAIL_HALF_OR_MORE;
    if (shift > 0 && whole > 0) {
        if (shift > KEPT_DIGITS || __builtin_mul_overflow(whole, powers_of_ten[shift], &whole))
            return false;
    } else if (shift < -KEPT_DIGITS) {
        has_rest = whole > 0;
        half_or_more = false;
        whole = 0;
    } else if (shift < 0) {
        uint64_t unit = powers_of_ten[-shift];
        has_rest |= whole % unit > 0;
        half_or_more = whole % unit >= unit / 2;
        whole /= unit;
    }
    whole += rounding == ROUND_UP ? has_rest : rounding == ROUND_HALF_UP && half_or_more;
    if (whole > INT64_MAX)
        return false;
    *scaled = (int64_t)whole;
    return true;
}

bool number_parse_plain(const char *text, size_t length, int64_t *value) {
    size_t negative = length > 0 && text[0] == '-';
    size_t count = length - negative;
    if (count == 0 || count > KEPT_DIGITS || (text[negative] == '0' && length > 1))
        return false;
    uint64_t magnitude = 0;
    for (size_t i = negative; i < length; i++) {
        if (text[i] < '0' || text[i] > '9')
            return false;
        magnitude = magnitude * 10 + (uint64_t)(text[i] - '0');
    }
    if (magnitude > (uint64_t)INT64_MAX + negative)
        return false;
    *value = (int64_t)(negative ? 0 - magnitude : magnitude);
    return true;
}

char *number_print(char *out, int64_t value, int decimals) {
    uint64_t magnitude = (uint64_t)value;
    if (value < 0) {
        *out++ = '-';
        magnitude = 0 - magnitude;
    }
    if (decimals == 0)
        return digits_print(out, magnitude);
    uint64_t unit = powers_of_ten[decimals];
    char *point = digits_print(out, magnitude / unit);
    if (magnitude % unit == 0)
        return point;
    /* The added unit keeps the fraction's leading zeros, and its own digit becomes the point. */
    out = digits_print(point, unit + magnitude % unit);
    *point = '.';
    while (out[-1] == '0')
        out--;
    return out;
}

struct number_text number_text(int64_t value, int decimals) {
    struct number_text result;
    *number_print(result.text, value, decimals) = '\0';
    return result;
}
