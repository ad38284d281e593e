#include "client/cli/input.h"
#include "client/cli/plain.h"
#include "client/cli/plot.h"
#include "client/cli/query_line.h"
#include "client/lib/walk.h"
#include "server/base/random.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

static void assert_holds(struct buffer *buffer, const char *expected) {
    buffer_add(buffer, "", 1);
    assert_string_equal(buffer->bytes, expected);
    buffer_free(buffer);
}

TEST(lines_are_read_as_people_type_them) {
    static const struct {
        const char *line;
        size_t fields;
        const char *json;
    } cases[] = {
        {"8", 1, "8,"},
        {"  -8.50 ", 1, "-8.50,"},
        {".5", 1, "\".5\","},
        {"1   2", 2, "[1,2],"},
        {"\xef\xbb\xbf"
         "1, 2,,",
         2, "[1,2],"},
        {"1\xc2\xa0,2\xc2\xa0", 2, "[1,2],"},
        {"007 0 23:00", 3, "[\"007\",0,\"23:00\"],"},
        {"Old Mill , Town Hall", 2, "[\"Old Mill\",\"Town Hall\"],"},
        {"Mill, North\tTown Hall\t", 2, "[\"Mill, North\",\"Town Hall\"],"},
        {"\"Mill, \"\"N\"\"\" Quay", 2, "[\"Mill, \\\"N\\\"\",\"Quay\"],"},
        {"6\" a\\b", 2, "[\"6\\\"\",\"a\\\\b\"],"},
        {"[\"a\\nb\", 2]", 2, "[\"a\\nb\",2],"},
        {"[1] [2]", 2, "[\"[1]\",\"[2]\"],"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct buffer json = {0};
        assert_int_equal(query_line_read(&json, span_of(cases[i].line), cases[i].fields),
                         LINE_READ);
        assert_holds(&json, cases[i].json);
    }
}

TEST(a_line_that_is_no_query_adds_nothing) {
    static const struct {
        const char *line;
        enum line_kind kind;
    } cases[] = {
        {"", LINE_BLANK},
        {" \t ", LINE_BLANK},
        {",", LINE_WRONG_FIELDS},
        {"1", LINE_WRONG_FIELDS},
        {"1 2 3", LINE_WRONG_FIELDS},
        {"1,,2", LINE_WRONG_FIELDS},
        {"[1,[2]]", LINE_WRONG_FIELDS},
        {"[1,2,3]", LINE_WRONG_FIELDS},
        {"\"a,b", LINE_BAD_QUOTE},
        {"\"a\"x,b", LINE_BAD_QUOTE},
        {"Caf\xe9 2", LINE_NOT_UTF8},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct buffer json = {0};
        assert_int_equal(query_line_read(&json, span_of(cases[i].line), 2), cases[i].kind);
        assert_holds(&json, "");
    }
}

static void add_random_text(struct buffer *text, uint64_t *seed, const char *alphabet, int most) {
    for (int64_t left = random_between(seed, 0, most); left > 0; left--)
        buffer_add(text, alphabet + random_between(seed, 0, (int64_t)strlen(alphabet) - 1), 1);
}

TEST(the_fast_path_takes_only_lines_that_the_general_one_reads_alike) {
    static const char *const alphabets[] = {"0123456789  \n", "01234567,\n", "1203\t\n",
                                            "0123456789012345 ,\t\n.-/:\xb1"};
    uint64_t seed = 2;
    size_t taken[4] = {0};
    for (size_t round = 0; round < 120000; round++) {
        size_t fields = round % 3 + 1;
        struct buffer text = {0};
        struct buffer fast = {0};
        struct buffer slow = {0};
        add_random_text(&text, &seed, alphabets[round % 4], 160);
        buffer_add_text(&text, "\n");
        struct json_span rest = {text.bytes, text.length};
        size_t count = plain_lines_read(&fast, &rest, fields, 3);
        assert_true(count <= 3);
        struct buffer twin = {0};
        struct json_span twin_rest = {text.bytes, text.length};
        assert_int_equal(plain_lines_read_portable(&twin, &twin_rest, fields, 3), count);
        const char *line = text.bytes;
        for (size_t i = 0; i < count; i++) {
            size_t length = strcspn(line, "\n");
            assert_int_equal(query_line_read(&slow, (struct json_span){line, length}, fields),
                             LINE_READ);
            line += length + 1;
        }
        assert_ptr_equal(rest.text, line);
        buffer_add(&slow, "", 1);
        assert_holds(&fast, slow.bytes);
        assert_holds(&twin, slow.bytes);
        taken[fields] += count;
        buffer_free(&slow);
        buffer_free(&text);
    }
    assert_true(taken[1] > 500 && taken[2] > 500 && taken[3] > 500);
}

static void add_plain_fields(struct buffer *out, struct json_span query) {
    for (struct walk fields = walk_over(query); walk_next(&fields);) {
        buffer_add_unquoted(out, fields.value);
        buffer_add_text(out, "|");
    }
}

TEST(any_names_that_are_written_read_back_the_same) {
    uint64_t seed = 3;
    for (int round = 0; round < 50000; round++) {
        struct buffer query = {0};
        struct buffer expected = {0};
        for (int i = 0; i < 2; i++) {
            struct buffer name = {0};
            buffer_add_text(&name, "");
            add_random_text(&name, &seed, round % 2 ? "ab10 ,." : "a1e ,\t\n\r\"\\[]-", 4);
            buffer_add_text(&query, i == 0 ? "[" : ",");
            buffer_add_quoted(&query, name.bytes, name.length);
            buffer_free(&name);
        }
        buffer_add_text(&query, "]");
        add_plain_fields(&expected, (struct json_span){query.bytes, query.length});
        buffer_add(&expected, "", 1);
        struct buffer line = {0};
        struct buffer found = {0};
        query_line_write(&line, (struct json_span){query.bytes, query.length});
        assert_int_equal(strcspn(line.bytes, "\r\n"), line.length - 1);
        query.length = 0;
        assert_int_equal(
            query_line_read(&query, (struct json_span){line.bytes, line.length - 1}, 2), LINE_READ);
        add_plain_fields(&found, (struct json_span){query.bytes, query.length - 1});
        assert_holds(&found, expected.bytes);
        buffer_free(&query);
        buffer_free(&line);
        buffer_free(&expected);
    }
}

#define assert_loads(bytes, expected) assert_loads_bytes(bytes, sizeof(bytes) - 1, expected)

static void assert_loads_bytes(const char *bytes, size_t length, const char *expected) {
    struct input input;
    input_load(&input, scratch_write_bytes("input", bytes, length));
    assert_int_equal(input.end, input.text.length);
    assert_holds(&input.text, expected);
    input_finish(&input);
}

TEST(line_ends_and_utf16_are_made_plain) {
    assert_loads("", "");
    assert_loads("a\r\nb\rc\n\r\nd", "a\nb\nc\n\nd\n");
    assert_loads("\xff\xfe\xe9\0\r\0\n\0z\0", "\xc3\xa9\nz\n");
    assert_loads("\xfe\xff\0z\xdc\0\0\n\0", "z\xff\n\xff\n");
}

TEST(a_line_end_split_between_two_reads_counts_once) {
    static char bytes[INPUT_READ_SIZE + 2];
    memset(bytes, 'x', sizeof bytes);
    bytes[INPUT_READ_SIZE - 1] = '\r';
    bytes[INPUT_READ_SIZE] = '\n';
    struct input input;
    input_load(&input, scratch_write_bytes("input", bytes, sizeof bytes));
    uint64_t place = 0;
    assert_int_equal(input_line(&input, &place).length, INPUT_READ_SIZE - 1);
    assert_true(json_span_is(input_line(&input, &place), "x"));
    input_finish(&input);
}

TEST(a_plot_shows_steps_between_labelled_axes) {
    struct buffer out = {0};
    const struct plot_point points[] = {{{0, 1}}, {{100, 3}}, {{205, 5}}};
    plot_draw(&out, &(struct plot){points, 3, {"limit", "cost"}, {1, 0}, true}, 24);
    assert_holds(&out, "cost\n"
                       "5 +                    *\n"
                       "  |                    |\n"
                       "  |          *---------+\n"
                       "  |          |\n"
                       "1 +*---------+\n"
                       "  ++---------+---------+\n"
                       "   0         10.3   20.5\n"
                       "                   limit\n");
}

TEST(a_plot_of_any_values_keeps_to_its_width) {
    uint64_t seed = 4;
    for (int round = 0; round < 2000; round++) {
        struct plot_point points[4];
        size_t count = (size_t)random_between(&seed, 1, 4);
        int shift = (int)random_between(&seed, 3, 63);
        int64_t x = 0;
        for (size_t i = 0; i < count; i++) {
            x += (int64_t)(random_next(&seed) >> shift);
            points[i] = (struct plot_point){{x, (int64_t)(random_next(&seed) >> (shift - 2))}};
        }
        size_t width = (size_t)random_between(&seed, 50, 200);
        struct buffer out = {0};
        plot_draw(&out, &(struct plot){points, count, {"x", "y"}, {round % 7, 3}, round % 2},
                  width);
        buffer_add(&out, "", 1);
        assert_contains(out.bytes, "*");
        for (const char *line = out.bytes; *line; line += strcspn(line, "\n") + 1)
            assert_true(strcspn(line, "\n") <= width);
        buffer_free(&out);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_are_read_as_people_type_them),
        cmocka_unit_test(a_line_that_is_no_query_adds_nothing),
        cmocka_unit_test(the_fast_path_takes_only_lines_that_the_general_one_reads_alike),
        cmocka_unit_test(any_names_that_are_written_read_back_the_same),
        cmocka_unit_test(line_ends_and_utf16_are_made_plain),
        cmocka_unit_test(a_line_end_split_between_two_reads_counts_once),
        cmocka_unit_test(a_plot_shows_steps_between_labelled_axes),
        cmocka_unit_test(a_plot_of_any_values_keeps_to_its_width),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
