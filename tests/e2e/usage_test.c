/* roadqd's command line, and the files that it refuses. */
#include "tests/e2e/live.h"

#include <unistd.h>

TEST(help_names_every_option_and_version_names_the_release) {
    struct run run = run_shell(NULL, "roadqd --help");
    const char *const *parts =
        WORDS("--socket ", "--socket-mode", "--detach", "--log", "--threads", "--max-request",
              "--max-answers", "--timeout", "--max-connections", "--memory", "--format", "--column",
              "--no-header", "--two-way", "--day", "--decimals", "--nodes", "--solve", "Examples:");
    for (; *parts; parts++)
        assert_contains(run.out, *parts);
    assert_run(run_shell(NULL, "roadqd -h"), 0, run.out, NULL);
    assert_run(run, 0, NULL, NULL);
    assert_run(run_shell(NULL, "roadqd --version"), 0, "roadqd " ROADQ_VERSION "\n", NULL);
}

TEST(output_that_cannot_be_written_is_a_failure_that_says_so) {
    assert_run(run_shell(NULL, "roadqd --version > /dev/full"), 1, "", "No space left");
    assert_run(run_shell(NULL, "roadqd --solve fixtures/gruff-1.in > /dev/full"), 1, "",
               "No space left");
}

TEST(wrong_usage_is_status_2_and_names_the_slip) {
    static const char *const cases[][2] = {
        {"", "no file to serve"},
        {"--detach", "no file to serve"},
        {"--frobnicate a.csv", "unknown option --frobnicate"},
        {"--thread 2 a.csv", "unknown option --thread"},
        {"-x a.csv", "unknown option -x"},
        {"a.csv --socket", "--socket needs a value"},
        {"--detach=yes a.csv", "--detach takes no value"},
        {"--threads 0 a.csv", "--threads takes a number from 1"},
        {"--threads 100000 a.csv", "\"100000\""},
        {"--memory lots a.csv", "\"lots\""},
        {"--memory -1 a.csv", "\"-1\""},
        {"--memory 1.5 a.csv", "\"1.5\""},
        {"--max-request 8X a.csv", "\"8X\""},
        {"--max-answers 99999999999999999999G a.csv", "--max-answers takes"},
        {"--max-connections '' a.csv", "--max-connections takes"},
        {"--timeout 0 a.csv", "--timeout takes seconds above 0"},
        {"--timeout 1e30 a.csv", "\"1e30\""},
        {"--socket-mode 0888 a.csv", "octal"},
        {"--socket-mode 4777 a.csv", "octal"},
        {"--format shapefile a.csv", "shapefile"},
        {"--column colour=3 a.csv", "colour"},
        {"a.csv --two-way", "move it before the file"},
        {"=a.csv", "NAME=FILE"},
        {"a=", "NAME=FILE"},
        {"--solve a.in b.in", "one file"},
        {"--solve --detach a.in", "--solve does not take --detach"},
        {"--solve --format csv a.csv", "no queries of its own"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_run(run_shell(NULL, "roadqd %s", cases[i][0]), 2, "", cases[i][1]);
}

TEST(sizes_and_times_are_read_as_people_write_them) {
    struct live live = live_start(WORDS("--max-request", "1.5k", "--max-answers=2M", "--memory",
                                        "1GiB", "--timeout", "30.5s", "--max-connections", "7",
                                        "--", "fixtures/gruff-1.in"));
    assert_contains(wire_ask(&live.wire, CALL("info") "}"),
                    "{\"max_request\":1536,\"max_answers\":2097152,\"timeout_ms\":30500,"
                    "\"max_connections\":7,\"memory\":1073741824}");
    live_stop(&live);
}

static void check_refused(const char *flags, const char *path, const char *place,
                          const char *value) {
    const char *socket = scratch_path("never.sock");
    struct run run = run_shell(NULL, "ROADQ_SOCKET=%s roadqd %s %s", socket, flags, path);
    assert_contains(run.err, path);
    assert_contains(run.err, place);
    assert_run(run, 1, "", value);
    assert_int_not_equal(access(socket, F_OK), 0);
}

TEST(a_bad_problem_file_is_status_1_with_its_name_line_and_value) {
    static const char *const cases[][3] = {
        {"3 2 1 3\n1 2 5 1\n2 3 x7 1\n1\n8\n", "line 3", "x7"},
        {"3 2 1 3\n1 2 5 1\n2 44 7 1\n1\n8\n", "line 3", "44"},
        {"3 2 1 3\n1 2 5 1\n2 3 -7 1\n1\n8\n", "line 3", "-7"},
        {"3 2 1 3\n1 2 5 1\n2 3", "line 3", ""},
        {"3 2000000000 1 3\n1 2 5 1\n", "line ", "2000000000"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        for (const char *const *way = WORDS("", "--detach", "--solve"); *way; way++)
            check_refused(text_of("%s --format gruff", *way), scratch_write("bad.in", cases[i][0]),
                          cases[i][1], cases[i][2]);
}

TEST(any_other_file_that_cannot_be_served_is_status_1_too) {
    const char *cut = scratch_path("cut.csv.gz");
    assert_run(run_shell(NULL, "gzip < fixtures/town.csv | head -c -200 > %s", cut), 0, "", NULL);
    for (const char *const *way = WORDS("", "--detach", "fixtures/gruff-1.in"); *way; way++) {
        check_refused(*way, scratch_write("bad.csv", "from,to,length\n1,2,3\n2,3,NaN\n"), "line 3",
                      "NaN");
        check_refused(*way, scratch_path("absent.csv"), "", "No such file");
        check_refused(*way, scratch_write("nothing.csv", ""), "", "empty");
        check_refused(*way, "fixtures", "", "folder");
        check_refused(*way, cut, "", "cut short");
    }
    check_refused("--solve", "fixtures/town.csv", "line 1", "leave out --solve");
    assert_run(run_shell(NULL, "roadqd --socket %s a=fixtures/town.csv a=fixtures/gruff-1.in",
                         scratch_path("never.sock")),
               1, "", "two graphs would be named \"a\"");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(help_names_every_option_and_version_names_the_release),
        cmocka_unit_test(output_that_cannot_be_written_is_a_failure_that_says_so),
        cmocka_unit_test(wrong_usage_is_status_2_and_names_the_slip),
        cmocka_unit_test(sizes_and_times_are_read_as_people_write_them),
        cmocka_unit_test(a_bad_problem_file_is_status_1_with_its_name_line_and_value),
        cmocka_unit_test(any_other_file_that_cannot_be_served_is_status_1_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
