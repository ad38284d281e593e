#include "server/base/memory.h"
#include "server/base/parallel.h"
#include "server/base/random.h"
#include "server/formats/problem.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

#include <inttypes.h>
#include <stdio.h>

static struct error error;

static bool load_as(const char *text, enum file_format format, struct loaded_file *file) {
    struct graph_options options = graph_options_default();
    options.format = format;
    return load_file(scratch_write("p.in", text), &options, file, &error);
}

static void check_format(const char *text, enum file_format given, enum file_format expected,
                         size_t graph_count) {
    struct loaded_file file;
    if (!load_as(text, given, &file))
        fail_msg("%s", error.message);
    assert_int_equal(file.format, expected);
    assert_int_equal(file.graph_count, graph_count);
    loaded_file_finish(&file);
}

static void check_refused(const char *text, const char *message) {
    struct loaded_file file;
    assert_false(load_as(text, FORMAT_UNKNOWN, &file));
    assert_contains(error.message, message);
    assert_int_equal(memory_used(MEMORY_GRAPH), 0);
}

TEST(the_header_and_the_line_after_the_roads_tell_the_format) {
    check_format("3 1 2 1\n1 2 1 1\n1\n5\n", FORMAT_UNKNOWN, FORMAT_GRUFF, 1);
    check_format("3 1 2 1\n1 2 1 1\n1 2 0\n", FORMAT_UNKNOWN, FORMAT_ESCAPE, 1);
    check_format("2\n2 1\n1 2 5 1\n1\n1\n2 1\n1 2 5 1\n0\n", FORMAT_UNKNOWN, FORMAT_HIGHWAY, 2);
    check_format("2 1\n0 1\n0 1 5 30", FORMAT_UNKNOWN, FORMAT_THAILAND, 1);
    check_format("1 0 1 1\n0\n", FORMAT_UNKNOWN, FORMAT_GRUFF, 1);
}

TEST(a_served_file_may_end_after_its_roads) {
    check_format("3 1 1 3\n1 3 1 1\n", FORMAT_UNKNOWN, FORMAT_GRUFF, 1);
    check_format("3 1 20 6\n1 2 1 1\n", FORMAT_UNKNOWN, FORMAT_ESCAPE, 1);
    check_format("1\n2 1\n1 2 5 1\n", FORMAT_UNKNOWN, FORMAT_HIGHWAY, 1);
    check_refused("3 1 2 1\n1 2 1 1\n", "say which with --format");
    check_format("3 1 2 1\n1 2 1 1\n", FORMAT_ESCAPE, FORMAT_ESCAPE, 1);
    check_format("3 1 2 1\n1 2 1 1\n", FORMAT_GRUFF, FORMAT_GRUFF, 1);
}

TEST(a_bad_value_is_told_with_its_file_and_line) {
    check_refused("3 2 1 3\n1 2 5 1\n\n2 3 5x 1\n0\n", "p.in: line 4: the length is \"5x\"");
    check_refused("3 2 1 3\r1 2 5 1\r\r2 3 5x 1\r0\r", "p.in: line 4: the length is \"5x\"");
    check_refused("3 1 1 3\n1 4 5 1\n0\n", "line 2: the second node is 4; it must be from 1 to 3");
    check_refused("3 1 1 3\n0 2 5 1\n0\n", "line 2: the first node is 0");
    check_refused("3 1 1 9\n1 2 5 1\n0\n", "line 1: the end is 9; it must be from 1 to 3");
    check_refused("3 1 1 3\n1 2 -5 1\n0\n", "line 2: the length is -5");
    check_refused("3 1 1 3\n1 2 2.5 1\n0\n", "line 2: the length is \"2.5\"; write a whole number");
    check_refused("3 1 1 3\n1 2 99999999999999999999 1\n0\n", "is 99999999999999999999");
    check_refused("3 1 1 3\n1 2 5\n0\n", "line 2: found \"1 2 5\" where a road belongs");
    check_refused("3 1 1 3\n1 2 5 1\n2\n7\nl0\n", "line 5: the limit is \"l0\"");
    check_refused("3 1 20 1\n0 1 5 21\n0 1 2\n", "line 2: the closing time is 21");
    check_refused("3 1 20 1\n0 1 5 9\n0 1 20\n", "line 3: the departure is 20");
    check_refused("2 1\n0 2\n0 1 5 30\n", "line 2: the end is 2");
    check_refused("4x 1 1 3\n1 2 5 1\n0\n", "line 1: the count of nodes is \"4x\"");
    check_refused("4 1 1\n1 2 5 1\n0\n", "line 1: the header has 3 numbers");
}

TEST(counts_are_held_against_the_rows_that_are_there) {
    check_refused("3 2000000000 1 3\n1 2 5 1\n", "line 1: the count of roads is 2000000000");
    check_refused("3 400000000 1 3\n1 2 5 1\n",
                  "400000000 roads are promised here, but the file ends at line 2");
    check_refused("400000000 1 1 3\n1 2 5 1\n0\n", "line 1: 400000000 nodes are far more");
    check_refused("3 1 1 3\n1 2 5 1\n3\n7\n", "line 3: 3 queries are promised");
    check_refused("3 1 1 3\n1 2 5 1\n2 3 5 1\n0\n", "line 3: the header's 1 roads end before");
    check_refused("2 1\n0 1\n0 1 5 30\n1 0 5 30\n",
                  "line 4: by its counts this thailand file ends");
    check_refused("999999\n2 1\n1 2 5 1\n", "line 1: 999999 cases are promised");
    check_refused("2\n2 1\n1 2 5 1\n1\n1\n", "line 5: the file ends where the header belongs");
    check_refused("2\n9000000 0\n0\n9000000 0\n0\n", "line 4: 9000000 nodes are far more");
}

enum { NODES = 1000, ROADS = 40000 };

static int64_t value_of(uint64_t row, size_t field) {
    uint64_t seed = row * ROW_FIELDS_MAX + field;
    return field < 2 ? random_between(&seed, 1, NODES)
                     : random_between(&seed, 0, 100000000000000) >> random_between(&seed, 0, 50);
}

/* One row in `untidy_one_in` is typed in some careless way. Rows from `first_bad` on are wrong. */
static char *large_gruff(int64_t untidy_one_in, uint64_t first_bad, size_t *bad_line) {
    static const char *const gaps[] = {" ", "\t", "   ", " \t"};
    static const char *const ends[] = {"\n", "\r\n", " \n", "\n\n", "\r\n \t\r\n "};
    char *text;
    size_t length;
    uint64_t seed = 7;
    FILE *out = open_memstream(&text, &length);
    fprintf(out, "%d %d 1 2\n", NODES, ROADS);
    *bad_line = 2;
    for (uint64_t row = 0; row < ROADS; row++) {
        bool untidy = random_between(&seed, 1, untidy_one_in) == 1;
        int64_t end = untidy ? random_between(&seed, 0, 4) : 0;
        for (size_t field = 0; field < 4; field++)
            fprintf(out, "%" PRId64 "%s%s", value_of(row, field), row >= first_bad ? "?" : "",
                    field == 3 ? ends[end] : gaps[untidy ? random_between(&seed, 0, 3) : 0]);
        *bad_line += row < first_bad ? 1U + (end >= 3) : 0;
    }
    fputs("1\n5", out);
    fclose(out);
    return text;
}

TEST(large_files_read_the_same_on_many_threads_however_they_are_typed) {
    parallel_set_threads(4);
    for (int64_t untidy_one_in = 1; untidy_one_in < 10 * ROADS; untidy_one_in *= 20) {
        size_t line;
        char *text = large_gruff(untidy_one_in, ROADS, &line);
        struct loaded_file file;
        assert_true(load_as(text, FORMAT_UNKNOWN, &file));
        for (uint32_t road = 0; road < ROADS; road++) {
            assert_int_equal(file.graphs->from[road] + 1, value_of(road, 0));
            assert_int_equal(file.graphs->to[road] + 1, value_of(road, 1));
            assert_int_equal(file.graphs->values[COLUMN_LENGTH][road], value_of(road, 2));
            assert_int_equal(file.graphs->values[COLUMN_CLOSURE_COST][road], value_of(road, 3));
        }
        loaded_file_finish(&file);
        free(text);
    }
}

TEST(of_many_bad_rows_the_first_is_told) {
    parallel_set_threads(4);
    for (uint64_t first_bad = 0; first_bad < ROADS; first_bad += ROWS_PIECE * 3 - 1) {
        size_t line;
        char expected[64];
        char *text = large_gruff(50, first_bad, &line);
        snprintf(expected, sizeof expected, "line %zu: the first node is", line);
        check_refused(text, expected);
        free(text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_header_and_the_line_after_the_roads_tell_the_format),
        cmocka_unit_test(a_served_file_may_end_after_its_roads),
        cmocka_unit_test(a_bad_value_is_told_with_its_file_and_line),
        cmocka_unit_test(counts_are_held_against_the_rows_that_are_there),
        cmocka_unit_test(large_files_read_the_same_on_many_threads_however_they_are_typed),
        cmocka_unit_test(of_many_bad_rows_the_first_is_told),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
