/* Each command against the real daemon. */
#include "tests/support/check.h"
#include "tests/support/daemon.h"
#include "tests/support/files.h"

static const char awkward_roads[] = "from,to,length,time,temperature\n"
                                    "007,\"Mill, North\",1.5,10,2\n"
                                    "\"Mill, North\",Old Quay,2,20,3\n"
                                    "Old Quay,=1+1,4,30,4\n"
                                    "=1+1,-7,8,40,5\n"
                                    "-7,\"say \"\"hi\"\"\",16,50,6\n";

static struct daemon start_awkward(void) {
    return daemon_start(WORDS(scratch_write("awkward.csv", awkward_roads)));
}

TEST(the_five_questions_are_answered_forwards_and_backwards) {
    static const char *const cases[][2] = {
        {"closure --graph gruff-1 8 6 90 94", "16\n0\n66\n1066\n"},
        {"closure --graph gruff-1 --given budget 15 66", "none\n10\n"},
        {"closure --graph gruff-1 --from 1 --to 2 5", "1\n"},
        {"upgrade --graph highway 9 1", "12\n24\n"},
        {"upgrade --graph highway --given time 24 1", "1\nnone\n"},
        {"curfew --graph escape-1 0 3 5 0 3 9", "3\n14\n"},
        {"heat --graph thailand-1 0 4", "38755\n"},
        {"route --graph gruff-1 1 4 4 1", "8\nunreachable\n"},
        {"route --graph town --by time Station 'Post Office'", "59.7\n"},
        {"curfew --graph town --given arrival Station 'Post Office' 08:30", "59.7\n"},
        {"route --graph gruff-1 --explain 1 3 4 1",
         "{\"answer\":7,\"nodes\":[1,2,3],\"roads\":[1,3],\"length\":7}\nunreachable\n"},
        {"route --graph town --geojson Station Library | grep -c '^{\"type\":\"FeatureColl'",
         "1\n"},
        {"curve closure --graph gruff-1", "limit,cost\n7,16\n10,66\n94,1066\n"},
        {"curve closure --graph gruff-1 --from 4 --to 1", "limit,cost\n"},
        {"curve upgrade --graph highway | sed -n 1,2p", "upgrades,time\n0,25\n"},
        {"ping", "pong\n"},
        {"info | grep -c '\"name\": '", "5\n"},
    };
    struct daemon daemon = daemon_start(
        WORDS("fixtures/gruff-1.in", "highway=fixtures/highway-1.in", "fixtures/escape-1.in",
              "fixtures/thailand-1.in", "--nodes", "fixtures/town-nodes.csv", "fixtures/town.csv"));
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_run(run_shell(NULL, "roadq %s", cases[i][0]), 0, cases[i][1], NULL);
    assert_run(run_shell(NULL, "roadq route 1 2"), 1, "", "graph");
    assert_run(run_shell(NULL, "COLUMNS=50 roadq curve closure --graph gruff-1 --plot | wc -L"), 0,
               "50\n", NULL);
    daemon_stop(&daemon);
}

TEST(each_failed_query_is_told_with_its_own_line_and_value) {
    struct daemon daemon = start_awkward();
    struct run run = run_shell("007,Old Quay\n\n7 -7\n007\n007 Pier\n-7 -7", "roadq route");
    assert_contains(run.err, "line 3: no node 7");
    assert_contains(run.err, "line 4: expected FROM TO");
    assert_run(run, 1, "3.5\nerror\nerror\nerror\n0\n", "line 5: unknown node: 007 Pier");
    assert_run(run_shell(NULL, "roadq route 'Mill, North' -7 '' -7"), 1, "14\nerror\n",
               "query 2: ");
    assert_run(run_shell(NULL, "roadq route 7 -7 'Old Quay' Pier"), 1, "error\nerror\n",
               "query 2: unknown node: Old Quay,Pier");
    daemon_stop(&daemon);
}

TEST(samples_repeat_by_seed_and_read_back_whatever_the_names) {
    struct daemon daemon = start_awkward();
    assert_run(run_shell(NULL, "roadq sample curfew 500 | roadq curfew | wc -l"), 0, "500\n", NULL);
    assert_run(run_shell(NULL, "roadq sample route 2000 | sort -u | wc -l"), 0, "36\n", NULL);
    assert_run(run_shell(NULL, "for s in 1 2 1; do roadq sample heat 50 --seed $s | cksum; done | "
                               "sort -u | wc -l"),
               0, "2\n", NULL);
    daemon_stop(&daemon);
}

TEST(sampled_limits_follow_the_weight_that_is_asked_for) {
    struct daemon daemon = daemon_start(
        WORDS(scratch_write("one.csv", "from,to,length,time,closure_cost\n1,2,9000,5,1\n")));
    assert_run(run_shell(NULL, "for by in time length; do roadq sample closure 50 --from 1 --to 2 "
                               "--by $by | awk '$1 > 100' | wc -l; done"),
               0, "0\n50\n", NULL);
    daemon_stop(&daemon);
}

TEST(a_matrix_is_csv_that_a_spreadsheet_does_not_run) {
    struct daemon daemon = start_awkward();
    const char *targets =
        scratch_write("targets", "\xef\xbb\xbfMill, North\r\n\r\n=1+1\r\n-7\r\n@x\r\nsay \"hi\"");
    assert_run(run_shell("007\n-7\nnowhere\n", "roadq matrix - %s", targets), 1,
               ",\"Mill, North\",'=1+1,-7,'@x,\"say \"\"hi\"\"\"\n"
               "007,1.5,7.5,15.5,,31.5\n-7,,,0,,16\nnowhere,,,,,\n",
               "targets, line 5: no node \"@x\"");
    assert_run(run_shell("007", "roadq matrix --heat - <(echo Old Quay)"), 0, ",Old Quay\n007,9\n",
               NULL);
    assert_run(run_shell("\n", "roadq matrix - %s", targets), 1, "", "names no sources");
    assert_run(run_shell("1\n\xe9", "roadq matrix - %s", targets), 1, "", "line 2: ");
    assert_run(run_shell(NULL, "roadq matrix missing %s", targets), 1, "", "cannot open missing");
    daemon_stop(&daemon);
}

TEST(small_limits_change_no_output) {
    static const char line[] =
        "nodes() { cut -d, -f1 fixtures/town-nodes.csv | sed 1d; };"
        "roadq matrix <(nodes) <(nodes) && join -t, -j2 <(nodes) <(nodes) | cut -c2- | roadq route";
    struct daemon daemon = daemon_start(WORDS("fixtures/town.csv"));
    struct run expected = run_shell(NULL, "%s", line);
    assert_true(expected.status == 0 && expected.out_length > 10000);
    daemon_stop(&daemon);
    static const char *const limits[][2] = {{"--max-answers", "20"}, {"--max-request", "300"}};
    for (size_t i = 0; i < 2; i++) {
        daemon = daemon_start(WORDS(limits[i][0], limits[i][1], "fixtures/town.csv"));
        assert_run(run_shell(NULL, "%s", line), 0, expected.out, NULL);
        daemon_stop(&daemon);
    }
    run_finish(&expected);
}

TEST(one_query_too_large_is_an_error_alone) {
    struct daemon daemon = daemon_start(WORDS("--max-request", "1K", "fixtures/gruff-1.in"));
    assert_run(run_shell(NULL, "printf '1 2\\n\\n1 %%02000d\\n1 3\\n' | roadq route"), 1,
               "5\nerror\n7\n", "line 3: ");
    daemon_stop(&daemon);
}

TEST(call_passes_lines_through_with_or_without_replies) {
    struct daemon daemon = daemon_start(WORDS("fixtures/gruff-1.in"));
    assert_run(run_shell("{\"jsonrpc\":\"2.0\",\"method\":\"ping\"}\n\n"
                         "[{\"jsonrpc\":\"2.0\",\"id\":\"a\",\"method\":\"ping\"}]",
                         "roadq call"),
               0, "[{\"jsonrpc\":\"2.0\",\"id\":\"a\",\"result\":\"pong\"}]\n", NULL);
    assert_run(run_shell(NULL, "roadq call"), 0, "", NULL);
    assert_run(run_shell(NULL, "seq 100000 | roadq call | grep -c -e -32600"), 0, "100000\n", NULL);
    daemon_stop(&daemon);
}

static long long figure(const char *json, const char *name) {
    const char *at = strstr(json, name);
    assert_non_null(at);
    return strtoll(strchr(at, ':') + 1, NULL, 10);
}

TEST(bench_counts_what_the_daemon_counts) {
    struct daemon daemon = daemon_start(WORDS("--max-answers", "999", "fixtures/gruff-1.in"));
    struct run run =
        run_shell(NULL, "roadq bench closure --connections 3 --batch 7 --duration 0.1 --json");
    struct run stats = run_shell(NULL, "roadq stats | grep -A3 '\"closure\"'");
    assert_true(figure(run.out, "\"requests\"") >= 3);
    assert_int_equal(figure(run.out, "\"queries\""), 7 * figure(run.out, "\"requests\""));
    assert_int_equal(figure(run.out, "\"queries\""), figure(stats.out, "\"queries\""));
    assert_true(figure(run.out, "\"p50\"") <= figure(run.out, "\"max\""));
    assert_run(run, 0, NULL, NULL);
    run_finish(&stats);

    run = run_shell("1 2\n1 9\n", "roadq bench route --queries - --batch 4 --rate 50 "
                                  "--duration 0.2 --json");
    assert_in_range(figure(run.out, "\"requests\""), 1, 10);
    assert_int_equal(figure(run.out, "\"errors\""), 2 * figure(run.out, "\"requests\""));
    assert_run(run, 1, NULL, "no node 9");
    assert_run(run_shell(NULL, "roadq bench route --duration 0.01 | grep -c '^errors  *[1-9]'"), 1,
               "1\n", "--max-answers");
    assert_run(run_shell("1\n", "roadq bench route --queries -"), 1, "", "line 1: expected");
    assert_run(run_shell("", "roadq bench route --queries -"), 1, "", "no queries");
    daemon_stop(&daemon);
}

TEST(the_metrics_are_clean_under_promtool) {
    struct run found = run_shell(NULL, "command -v promtool");
    bool installed = found.status == 0;
    run_finish(&found);
    if (!installed)
        skip();
    struct daemon daemon = daemon_start(WORDS("fixtures/gruff-1.in"));
    assert_run(
        run_shell(NULL, "roadq closure 8 && roadq stats --prometheus | promtool check metrics"), 0,
        "16\n", NULL);
    daemon_stop(&daemon);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_five_questions_are_answered_forwards_and_backwards),
        cmocka_unit_test(each_failed_query_is_told_with_its_own_line_and_value),
        cmocka_unit_test(samples_repeat_by_seed_and_read_back_whatever_the_names),
        cmocka_unit_test(sampled_limits_follow_the_weight_that_is_asked_for),
        cmocka_unit_test(a_matrix_is_csv_that_a_spreadsheet_does_not_run),
        cmocka_unit_test(small_limits_change_no_output),
        cmocka_unit_test(one_query_too_large_is_an_error_alone),
        cmocka_unit_test(call_passes_lines_through_with_or_without_replies),
        cmocka_unit_test(bench_counts_what_the_daemon_counts),
        cmocka_unit_test(the_metrics_are_clean_under_promtool),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
