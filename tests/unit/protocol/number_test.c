#include "protocol/digits.h"
#include "protocol/histogram.h"
#include "protocol/number.h"
#include "server/base/random.h"
#include "tests/support/check.h"

#include <inttypes.h>
#include <stdio.h>

enum { ROUNDS = 200000 };

/* Every count of digits is about as likely as any other. */
static uint64_t of_any_size(uint64_t *seed) {
    return random_next(seed) >> random_between(seed, 0, 63);
}

static void check_digits(uint64_t value) {
    char expected[64] = {0};
    char printed[64];
    size_t length = (size_t)snprintf(expected, sizeof expected, "%" PRIu64, value);
    *digits_print(printed, value) = '\0';
    assert_string_equal(printed, expected);
    for (const char *stop = ",]./: \n\x80\xff"; *stop; stop++) {
        int64_t scanned;
        memcpy(expected + length, (char[]){*stop, '7', '7'}, 3);
        assert_int_equal(digits_scan(expected, &scanned), length <= DIGITS_SCAN_MAX ? length : 0);
        if (length <= DIGITS_SCAN_MAX)
            assert_int_equal(scanned, value);
    }
}

TEST(whole_numbers_print_and_scan_as_the_c_library_has_them) {
    uint64_t seed = 1;
    for (size_t power = 0; power < 20; power++)
        for (uint64_t value = powers_of_ten[power] - 1; value <= powers_of_ten[power] + 1; value++)
            check_digits(value);
    check_digits(UINT64_MAX);
    for (int round = 0; round < ROUNDS; round++)
        check_digits(of_any_size(&seed));
}

static int64_t scaled(const char *text, int decimals, enum rounding rounding) {
    struct decimal number;
    int64_t value;
    assert_true(decimal_parse(text, strlen(text), '.', &number));
    return decimal_scale(&number, decimals, rounding, &value) ? value : -1;
}

TEST(what_is_printed_reads_back_and_has_no_needless_zero) {
    uint64_t seed = 2;
    for (int round = 0; round < ROUNDS; round++) {
        int decimals = (int)random_between(&seed, 0, NUMBER_DECIMALS_MAX);
        int64_t value = (int64_t)(of_any_size(&seed) >> 1);
        value -= value % (int64_t)powers_of_ten[random_between(&seed, 0, 3)];
        struct number_text printed = number_text(round % 2 ? value : -value, decimals);
        const char *digits = printed.text + (printed.text[0] == '-');
        assert_int_equal(digits > printed.text, round % 2 == 0 && value > 0);
        assert_int_equal(scaled(printed.text, decimals, ROUND_DOWN), value);
        assert_int_equal(scaled(printed.text, decimals, ROUND_UP), value);
        assert_int_equal(strspn(digits, "0123456789."), strlen(digits));
        assert_true(digits[0] != '.' && (digits[0] != '0' || !digits[1] || digits[1] == '.'));
        assert_true(!strchr(digits, '.') || !strchr("0.", digits[strlen(digits) - 1]));
    }
    assert_string_equal(number_text(INT64_MIN, 0).text, "-9223372036854775808");
}

TEST(rounding_agrees_with_wide_arithmetic) {
    uint64_t seed = 3;
    for (int round = 0; round < ROUNDS; round++) {
        char text[64];
        unsigned __int128 digits = 0;
        int length = (int)random_between(&seed, 1, 26);
        int point = (int)random_between(&seed, 0, length);
        int exponent = (int)random_between(&seed, -8, 4);
        int decimals = (int)random_between(&seed, 0, 6);
        char *out = text;
        for (int i = 0; i < length; i++) {
            if (i == point)
                *out++ = '.';
            *out = "0045599123"[random_between(&seed, 0, round % 2 ? 9 : 5)];
            digits = digits * 10 + (unsigned)(*out++ - '0');
        }
        snprintf(out, 8, "e%d", exponent);
        unsigned __int128 unit = 1;
        int shift = exponent + decimals - (length - point);
        for (; shift > 0; shift--)
            digits *= 10;
        for (; shift < 0; shift++)
            unit *= 10;
        unsigned __int128 added[] = {
            [ROUND_DOWN] = 0, [ROUND_UP] = unit - 1, [ROUND_HALF_UP] = unit / 2};
        for (enum rounding rounding = ROUND_DOWN; rounding <= ROUND_HALF_UP; rounding++) {
            unsigned __int128 expected = (digits + added[rounding]) / unit;
            assert_int_equal(scaled(text, decimals, rounding),
                             expected > INT64_MAX ? -1 : (int64_t)expected);
        }
    }
}

TEST(absurd_exponents_neither_wrap_nor_hang) {
    assert_int_equal(scaled("1e99999999999999999999", 0, ROUND_DOWN), -1);
    assert_int_equal(scaled("0e99999999999999999999", 6, ROUND_UP), 0);
    assert_int_equal(scaled("1e-99999999999999999999", 6, ROUND_DOWN), 0);
    assert_int_equal(scaled("1e-99999999999999999999", 6, ROUND_UP), 1);
}

TEST(what_is_no_number_is_refused) {
    struct decimal number;
    const char *texts[] = {"",    "-",  ".",  "e5",  "1e",  "1e+",  "1.2.3",
                           "1,5", " 1", "1 ", "NaN", "inf", "0x10", "--1"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        assert_false(decimal_parse(texts[i], strlen(texts[i]), '.', &number));
}

static int64_t clock_ms(const char *text) {
    struct decimal seconds;
    int64_t value;
    if (!decimal_parse_clock(text, strlen(text), '.', &seconds))
        return -1;
    assert_true(decimal_scale(&seconds, 3, ROUND_DOWN, &value));
    return value;
}

TEST(clock_times_become_seconds) {
    assert_int_equal(clock_ms("0:00"), 0);
    assert_int_equal(clock_ms("08:30"), 30600000);
    assert_int_equal(clock_ms("23:59:59.25"), 86399250);
    assert_int_equal(clock_ms("24:00"), 86400000);
    const char *wrong[] = {"8",      "8:",    "8:3",    "8:60", "8:30:60",
                           "108:30", "8:30:", "8:30.5", "-1:00"};
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++)
        assert_int_equal(clock_ms(wrong[i]), -1);
}

TEST(an_id_is_a_number_only_when_spelled_plainly) {
    int64_t value;
    assert_true(number_parse_plain("-9223372036854775808", 20, &value) && value == INT64_MIN);
    assert_true(number_parse_plain("9223372036854775807", 19, &value) && value == INT64_MAX);
    assert_true(number_parse_plain("0", 1, &value) && value == 0);
    const char *texts[] = {"", "-", "-0", "007", "+7", "7.0", "9223372036854775808"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        assert_false(number_parse_plain(texts[i], strlen(texts[i]), &value));
}

TEST(a_percentile_is_never_low_and_at_most_a_thirty_second_high) {
    static struct histogram histogram;
    assert_int_equal(histogram_percentile(&histogram, 500), 0);
    for (uint64_t value = 1; value <= 100000; value++)
        histogram_add(&histogram, value * 7);
    for (unsigned per_thousand = 1; per_thousand <= 1000; per_thousand++) {
        uint64_t exact = UINT64_C(700) * per_thousand;
        assert_in_range(histogram_percentile(&histogram, per_thousand), exact, exact + exact / 32);
    }
    histogram_add(&histogram, UINT64_MAX);
    assert_int_equal(histogram_percentile(&histogram, 1000), UINT64_MAX);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(whole_numbers_print_and_scan_as_the_c_library_has_them),
        cmocka_unit_test(what_is_printed_reads_back_and_has_no_needless_zero),
        cmocka_unit_test(rounding_agrees_with_wide_arithmetic),
        cmocka_unit_test(absurd_exponents_neither_wrap_nor_hang),
        cmocka_unit_test(what_is_no_number_is_refused),
        cmocka_unit_test(clock_times_become_seconds),
        cmocka_unit_test(an_id_is_a_number_only_when_spelled_plainly),
        cmocka_unit_test(a_percentile_is_never_low_and_at_most_a_thirty_second_high),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
