#include "protocol/json.h"
#include "tests/support/check.h"

/* On a copy of just the right size, so that a sanitizer sees any read past the end. */
static bool is_valid(const char *text, size_t length) {
    char *copy = malloc(length + !length);
    assert_non_null(copy);
    memcpy(copy, text, length);
    struct json_cursor cursor = json_cursor_over((struct json_span){copy, length});
    struct json_span value;
    bool valid = json_take_value(&cursor, 0, &value);
    assert_true(valid || cursor.expected);
    json_peek(&cursor);
    valid = valid && cursor.at == cursor.end;
    free(copy);
    return valid;
}

TEST(valid_json_passes_and_no_start_of_it_does) {
    const char *text = " {\"a\" : [1, -0.5e+3, 0, 1E2, true, false, null, {}, []],\t"
                       "\"\\u00e9\\n\\/\":\"\xc3\xa9\xf0\x9f\x9a\x97\"}";
    assert_true(is_valid(text, strlen(text)));
    for (size_t length = 0; length < strlen(text); length++)
        assert_false(is_valid(text, length));
}

TEST(what_lenient_parsers_let_through_is_refused) {
    const char *texts[] = {"007",         "1.",       ".5",           "+1",
                           "1e",          "[1,]",     "[,1]",         "[1 2]",
                           "{\"a\":1,}",  "{a:1}",    "\"a\tb\"",     "\"\\x\"",
                           "\"\\u12g4\"", "\"\xff\"", "\"\xc0\x80\"", "\"\xed\xa0\x80\"",
                           "True",        "NaN",      "1 1",          "{\"a\"}",
                           "[1}"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        assert_false(is_valid(texts[i], strlen(texts[i])));
    assert_false(is_valid("\"\\u00\0"
                          "0\"",
                          8));
}

TEST(nesting_ends_at_the_limit) {
    char text[2 * JSON_DEPTH_MAX + 2];
    memset(text, '[', JSON_DEPTH_MAX + 1);
    memset(text + JSON_DEPTH_MAX + 1, ']', JSON_DEPTH_MAX + 1);
    assert_true(is_valid(text + 1, sizeof text - 2));
    assert_false(is_valid(text, sizeof text));
}

TEST(escapes_decode_to_utf8) {
    const char *text = "\"a\\\"\\n\\u00e9\\u20ac\\ud83d\\ude97\\ud83d!\\u0000\"";
    const char expected[] = "a\"\n\xc3\xa9\xe2\x82\xac\xf0\x9f\x9a\x97\xef\xbf\xbd!";
    char out[64];
    assert_int_equal(json_string_decode((struct json_span){text, strlen(text)}, out),
                     sizeof expected);
    assert_memory_equal(out, expected, sizeof expected);
}

TEST(any_two_bytes_encode_to_a_valid_string_with_no_control_character) {
    for (unsigned pair = 0; pair < 65536; pair++) {
        char bytes[] = {(char)(pair >> 8), (char)pair};
        char out[16];
        size_t length = (size_t)(json_string_encode(out, bytes, 2) - out);
        assert_true(length <= json_string_room(2) && is_valid(out, length));
        assert_null(memchr(out, 0x7f, length));
        assert_null(memmem(out, length, "\xc2\x9b", 2));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(valid_json_passes_and_no_start_of_it_does),
        cmocka_unit_test(what_lenient_parsers_let_through_is_refused),
        cmocka_unit_test(nesting_ends_at_the_limit),
        cmocka_unit_test(escapes_decode_to_utf8),
        cmocka_unit_test(any_two_bytes_encode_to_a_valid_string_with_no_control_character),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
