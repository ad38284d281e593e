/* Known answers, through --solve and through roadq and the socket. */
#include "tests/e2e/live.h"

#include <glob.h>
#include <stdio.h>

/* Of each format: its question, and an awk program that picks out the file's own queries. */
static const struct {
    const char *format;
    const char *method;
    const char *queries;
} problems[] = {
    {"gruff", "closure", "NR == 1 { roads = $2 } NR > roads + 2"},
    {"escape", "curfew", "NR == 1 { roads = $2 } NR > roads + 1"},
    {"highway", "upgrade", "NR == 2 { roads = $2 } NR > roads + 3"},
    {"thailand", "heat", "NR == 2"},
};

static void check_solved(const char *path, const char *expected) {
    static const char *const ways[] = {
        "roadqd --solve \"$file\"",
        "roadqd --solve < \"$file\"",
        "cat \"$file\" | roadqd --solve -",
        "gzip -1 < \"$file\" | roadqd --solve",
        "tr '\\n' '\\r' < \"$file\" > \"$packed\" && roadqd --solve \"$packed\"",
        "gzip -1 < \"$file\" > \"$packed\" && roadqd --threads 1 --solve \"$packed\"",
    };
    for (size_t i = 0; i < sizeof ways / sizeof *ways; i++)
        assert_run(run_shell(NULL, "file='%s' packed=%s; %s", path, scratch_path("in.gz"), ways[i]),
                   0, expected, NULL);
}

/* The file's name starts with its format's. */
static void check_problem(const char *path, const char *expected) {
    size_t kind = 0;
    while (strncmp(basename(path), problems[kind].format, strlen(problems[kind].format)) != 0)
        assert_true(++kind < sizeof problems / sizeof *problems);
    check_solved(path, expected);
    struct daemon daemon = daemon_start(WORDS(path));
    assert_run(run_shell(NULL, "awk '%s' '%s' | roadq %s", problems[kind].queries, path,
                         problems[kind].method),
               0, expected, NULL);
    daemon_stop(&daemon);
}

static void check_folder(const char *folder, size_t least_count) {
    glob_t found;
    assert_int_equal(glob(text_of("%s/*.in", folder), 0, NULL, &found), 0);
    assert_true(found.gl_pathc >= least_count);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *path = found.gl_pathv[i];
        struct run judge = run_shell(NULL, "tr -d '\\r' < '%.*s.out' | grep .",
                                     (int)(strlen(path) - strlen(".in")), path);
        assert_int_equal(judge.status, 0);
        check_problem(path, judge.out);
        run_finish(&judge);
    }
    globfree(&found);
}

TEST(every_fixture_is_answered_as_its_statement_says) {
    check_folder(source_path("fixtures"), 6);
}

TEST(every_official_test_is_answered_as_the_judge_expects) {
    check_folder(data_path_or_skip("judge"), 11);
}

/* Roads from `first` on, each to the next node. */
static const char *write_chain(const char *name, const char *head, int first, int count,
                               const char *values, const char *tail) {
    const char *path = scratch_path(name);
    FILE *file = fopen(path, "we");
    assert_non_null(file);
    fputs(head, file);
    for (int node = first; node < first + count; node++)
        fprintf(file, "%d %d %s\n", node, node + 1, values);
    fputs(tail, file);
    assert_int_equal(fclose(file), 0);
    return path;
}

TEST(a_chain_of_100000_roads_of_nearly_a_trillion_is_exact_to_the_last_digit) {
    check_problem(write_chain("highway-chain.in", "1\n100001 100000\n", 1, 100000, "999999999999 7",
                              "3\n1\n3\n999999999\n"),
                  "99999999999899993\n99999999999899979\n99999992999900007\n");
}

/* Each road can be entered only at midnight, so each takes a day, and the last one unit less. */
TEST(a_trip_of_89_days_of_a_quadrillion_is_exact_to_the_last_digit) {
    check_problem(write_chain("escape-chain.in", "90 89 1000000000000000 3\n", 0, 89,
                              "999999999999999 999999999999999", "0 89 0\n89 0 2\n0 1 0\n"),
                  "88999999999999999\n89999999999999997\n999999999999999\n");
}

TEST(several_graphs_are_served_by_name) {
    const char *cases = scratch_write("cases.in", "2\n2 1\n1 2 10 1\n1\n3\n2 1\n1 2 50 2\n1\n4\n");
    check_solved(cases, "7\n42\n");
    struct daemon daemon = daemon_start(WORDS("fixtures/gruff-1.in", "night=fixtures/escape-1.in",
                                              cases, text_of("again=%s", cases), "--two-way",
                                              scratch_write("a=b.csv", "u,v,length\n1,2,5\n")));
    assert_run(run_shell(NULL, "roadq closure --graph gruff-1 8"), 0, "16\n", NULL);
    assert_run(run_shell(NULL, "roadq curfew --graph night 0 3 9"), 0, "14\n", NULL);
    assert_run(run_shell(NULL, "roadq upgrade --graph cases.1 3"), 0, "7\n", NULL);
    assert_run(run_shell(NULL, "roadq upgrade --graph again.2 4"), 0, "42\n", NULL);
    assert_run(run_shell(NULL, "roadq route --graph a=b 2 1"), 0, "5\n", NULL);
    assert_run(run_shell(NULL, "roadq route --graph cases.1 2 1"), 0, "unreachable\n", NULL);
    assert_run(run_shell(NULL, "roadq closure 8"), 1, NULL, "several graphs");
    assert_run(run_shell(NULL, "roadq upgrade --graph cases 3"), 1, NULL, "cases.1");
    daemon_stop(&daemon);
}

#define LENGTHS "from,to,length\n"
#define WINDOWS "from,to,time,opens,closes\n"

TEST(the_faults_that_other_routers_have_shipped_are_not_here) {
    static const char *const cases[][3] = {
        {LENGTHS "1,2,2000000000\n2,3,2000000000\n", "route 1 3 3 1", "4000000000\nunreachable\n"},
        {LENGTHS "1,2,9\n1,2,4\n", "route 1 2", "4\n"},
        {LENGTHS "1,2,5\n2,1,7\n", "route 2 1 1 1", "7\n0\n"},
        {LENGTHS "1,2,0\n2,1,0\n2,3,1\n", "route 1 3", "1\n"},
        {LENGTHS "1,2,0.0001\n2,3,0.0001\n1,3,0.0003\n", "route 1 3", "0.0002\n"},
        {LENGTHS "9007199254740993,9007199254740995,1\n", "route 9007199254740993 9007199254740995",
         "1\n"},
        {WINDOWS "1,2,600,06:00,22:00\n", "curfew 1 2 23:00", "25800\n"},
        {WINDOWS "1,2,600,09:00,08:00\n", "curfew 1 2 23:55 1 2 08:30", "600\n2400\n"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct live live = live_start(WORDS(scratch_write("roads.csv", cases[i][0])));
        assert_run(run_shell(NULL, "roadq %s", cases[i][1]), 0, cases[i][2], NULL);
        assert_in_range(live_stat(&live, "graph_bytes") + live_stat(&live, "index_bytes"), 1,
                        1 << 20);
        live_stop(&live);
    }
}

TEST(all_27_answers_of_pgroutings_manual_match) {
    const char *roads = data_path_or_skip("networks/pgrouting-sample.csv");
    char *table = file_read(data_path_or_skip("networks/pgrouting-sample-answers.csv"), NULL);
    struct daemon daemon =
        daemon_start(WORDS(text_of("true=%s", roads), "--two-way", text_of("false=%s", roads)));
    char *rest = table;
    size_t count = 0;
    strtok_r(table, "\r\n", &rest);
    for (char *row; (row = strtok_r(NULL, "\r\n", &rest)); count++) {
        const char *directed = strsep(&row, ",");
        const char *from = strsep(&row, ",");
        const char *to = strsep(&row, ",");
        assert_non_null(row);
        assert_run(run_program(WORDS("roadq", "route", "--graph", directed, from, to), NULL, NULL),
                   0, text_of("%s\n", *row ? row : "unreachable"), NULL);
    }
    assert_int_equal(count, 27);
    free(table);
    daemon_stop(&daemon);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_fixture_is_answered_as_its_statement_says),
        cmocka_unit_test(every_official_test_is_answered_as_the_judge_expects),
        cmocka_unit_test(a_chain_of_100000_roads_of_nearly_a_trillion_is_exact_to_the_last_digit),
        cmocka_unit_test(a_trip_of_89_days_of_a_quadrillion_is_exact_to_the_last_digit),
        cmocka_unit_test(several_graphs_are_served_by_name),
        cmocka_unit_test(the_faults_that_other_routers_have_shipped_are_not_here),
        cmocka_unit_test(all_27_answers_of_pgroutings_manual_match),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
