#include "protocol/text.h"
#include "tests/support/check.h"

TEST(control_characters_and_bad_bytes_are_spelled_out) {
    const char text[] = "a\n\033[2J\xff\xc2\x9b\xc3\xa9\0z";
    assert_string_equal(text_excerpt(text, sizeof text - 1).text,
                        "a\\x0a\\x1b[2J\\xff\\xc2\\x9b\xc3\xa9\\x00z");
}

TEST(a_long_text_is_cut_between_characters) {
    const char *text = "\xe2\x82\xac\xe2\x82\xac\xe2\x82\xac\xe2\x82\xac";
    char out[12];
    text_make_printable(out, sizeof out, text, strlen(text));
    assert_string_equal(out, "\xe2\x82\xac\xe2\x82\xac...");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(control_characters_and_bad_bytes_are_spelled_out),
        cmocka_unit_test(a_long_text_is_cut_between_characters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
