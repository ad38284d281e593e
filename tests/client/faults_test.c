/* The command against a daemon that misbehaves, and what it does with no daemon at all. */
#include "tests/support/check.h"
#include "tests/support/files.h"
#include "tests/support/mock.h"
#include "tests/support/process.h"

#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>

#define BUSY MOCK_REFUSAL(MOCK_ID, 5, "out of memory for now")

static struct run run_against(const char *const *script, const char *input, const char *line) {
    struct mock mock = mock_start(script);
    struct run run = run_shell(input, "%s", line);
    mock_stop(&mock);
    return run;
}

TEST(wrong_usage_is_status_2_and_needs_no_daemon) {
    static const char *const cases[][2] = {
        {"", "give a command"},
        {"rout", "unknown command \"rout\""},
        {"route --frmo 1", "unknown option --frmo"},
        {"route --from 1 1 2", "route does not take --from"},
        {"route --by", "--by needs a value"},
        {"route --by=width", "--by must be length or time"},
        {"route --explain=yes", "takes no value"},
        {"route --explain --geojson", "not both"},
        {"curfew 1 2", "multiple of 3 values"},
        {"closure --given time", "--given must be limit or budget"},
        {"matrix a", "SOURCES-FILE TARGETS-FILE"},
        {"matrix - -", "only one"},
        {"matrix --heat --by time a b", "heat does not take --by"},
        {"curve route", "only closure and upgrade"},
        {"sample ping 3", "unknown method"},
        {"sample route -3", "COUNT must be a whole number"},
        {"bench route --batch 0", "--batch must be a whole number from 1"},
        {"ping now", "takes no values"},
        {"ping --timeout soon", "--timeout must be a number"},
    };
    setenv("ROADQ_SOCKET", scratch_path("none.sock"), 1);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_run(run_shell(NULL, "roadq %s", cases[i][0]), 2, "", cases[i][1]);
}

TEST(every_command_has_help_with_an_example) {
    assert_run(run_shell(NULL, "for c in $(roadq --help | sed -n '/^Commands/,/^$/s/^  //p' | "
                               "cut -d' ' -f1); do roadq $c --help | sed '1,/^Example/d' | "
                               "grep \"roadq $c\" >/dev/null && echo; done | wc -l"),
               0, "15\n", NULL);
    assert_run(run_shell(NULL, "roadq --version"), 0, "roadq " ROADQ_VERSION "\n", NULL);
}

TEST(no_daemon_is_status_3) {
    static const char *const commands[] = {"ping", "route", "route 1 2",
                                           "call", "stop",  "bench route"};
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++)
        assert_run(run_shell(NULL, "roadq --socket %s %s", scratch_path("none.sock"), commands[i]),
                   3, "", "start roadqd");
}

TEST(options_and_values_reach_the_daemon_as_written) {
    struct mock mock = mock_start(WORDS(MOCK_ECHO));
    assert_run(run_shell(NULL, "roadq closure -5 --from -1 --to='a\"b' 9007199254740993 -- -0.5"),
               0, "-5\n9007199254740993\n-0.5\n", NULL);
    assert_run(run_shell(NULL, "cat %s", mock.log), 0,
               "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"closure\",\"params\":{\"from\":\"-1\","
               "\"to\":\"a\\\"b\",\"queries\":[-5,9007199254740993,-0.5]}}\n",
               NULL);
    mock_stop(&mock);
}

TEST(a_reply_in_another_layout_gives_the_same_output) {
    const char *const *script =
        WORDS("\r\n{ \"result\": {\"answers\": [ 1.5, null ], \"new\": {} },"
              " \"id\": " MOCK_ID " }\r\n");
    assert_run(run_against(script, NULL, "roadq route 1 2 3 4"), 0, "1.5\nunreachable\n", NULL);
    assert_run(run_against(WORDS(MOCK_RESULT("{\"answers\": [ [ 1, null ], [ 3, 4 ] ]}")), NULL,
                           "roadq matrix <(seq 2) <(seq 2)"),
               0, ",1,2\n1,1,\n2,3,4\n", NULL);
}

TEST(a_sample_is_printed_alike_from_any_layout) {
    static const char *const cases[][2] = {
        {MOCK_RESULT("{\"queries\":[[1,-2,3.5],[4,5,6]]}"), "1 -2 3.5\n4 5 6\n"},
        {MOCK_RESULT("{\"queries\":[[1, -2, 3.5], [4,5,6]]}"), "1 -2 3.5\n4 5 6\n"},
        {MOCK_RESULT("{\"queries\":[7,8]}"), "7\n8\n"},
        {MOCK_RESULT("{\"queries\":[7, 8]}"), "7\n8\n"},
        {MOCK_RESULT("{\"queries\":[]}"), ""},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_run(run_against(WORDS(cases[i][0]), NULL, "roadq sample curfew 2"), 0, cases[i][1],
                   NULL);
}

TEST(a_garbled_misplaced_or_short_reply_prints_no_answer) {
    static const char *const cases[][2] = {
        {"HTTP/1.1 400 Bad Request\n", "a garbled reply"},
        {MOCK_RESULT("{\"answers\":[1,02]}"), "a garbled reply"},
        {"{\"id\":2,\"result\":{\"answers\":[1,2]}}\n", "a reply out of turn"},
        {"{\"id\":null,\"result\":{\"answers\":[1,2]}}\n", "a reply out of turn"},
        {MOCK_RESULT("{\"answers\":[1]}"), "does not fit"},
        {MOCK_RESULT("{\"answers\":[1,\"2\"]}"), "does not fit"},
        {MOCK_RESULT("{\"answers\":[1,2],\"errors\":[{\"at\":[2]}]}"), "does not fit"},
        {MOCK_REFUSAL(MOCK_ID, 1, "no graph \\u001b[2J"), "no graph \\x1b[2J"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_run(run_against(WORDS(cases[i][0]), NULL, "roadq closure 1 2"), 1, "", cases[i][1]);
}

TEST(every_query_is_answered_once_in_order_through_breaks_and_refusals) {
    const char *const *script =
        WORDS(MOCK_ECHO, MOCK_ECHO, MOCK_CLOSE, MOCK_ECHO,
              "{\"id\":" MOCK_ID ",\"result\":{\"answers\":[" MOCK_QUERIES MOCK_CLOSE,
              MOCK_ECHO MOCK_CLOSE, MOCK_ECHO, BUSY, MOCK_ECHO);
    assert_run(run_against(script, NULL, "seq 400000 | roadq closure | cmp - <(seq 400000)"), 0, "",
               NULL);
}

TEST(a_batch_that_runs_out_of_time_is_split_until_the_slow_query_stands_alone) {
    const char *slow = MOCK_REFUSAL(MOCK_ID, 4, "past the time limit");
    assert_run(run_against(WORDS(slow, slow, MOCK_ECHO), "5\n6\n", "roadq closure"), 1,
               "error\n6\n", "line 1: past the time limit");
}

TEST(retries_are_bounded) {
    struct mock mock = mock_start(WORDS(BUSY));
    assert_run(run_shell(NULL, "roadq closure 1"), 1, "", "out of memory for now");
    assert_int_equal(mock_request_count(&mock), 9);
    mock_stop(&mock);
    assert_run(run_against(WORDS(MOCK_CLOSE), NULL, "roadq closure 1"), 3, "", "lost the daemon");
}

TEST(bench_counts_a_refused_connection_as_errors) {
    assert_run(
        run_against(WORDS(MOCK_REFUSAL("null", 5, "too many connections") MOCK_CLOSE), "1\n",
                    "roadq bench closure --queries - --duration 0.05 | grep -c '^errors *[1-9]'"),
        1, "1\n", "too many connections");
}

TEST(silence_ends_at_the_time_limit) {
    static const char *const lines[] = {"roadq ping --timeout 0.05", "roadq call --timeout 0.05",
                                        "roadq bench closure --queries - --timeout 0.05"};
    struct mock mock = mock_start(WORDS(MOCK_ECHO));
    assert_int_equal(kill(mock.pid, SIGSTOP), 0);
    assert_int_equal(waitpid(mock.pid, NULL, WUNTRACED), mock.pid);
    for (size_t i = 0; i < sizeof lines / sizeof *lines; i++)
        assert_run(run_shell("1\n", "%s", lines[i]), 3, "", "in 0.05 s");
    mock_stop(&mock);
}

TEST(a_trickling_line_is_answered_at_once_and_a_death_midway_is_a_failure) {
    struct mock mock = mock_start(WORDS(MOCK_ECHO));
    struct process client = process_start(WORDS("roadq", "closure"), NULL);
    wire_send(&client.input, "1\n2");
    assert_string_equal(wire_line(&client.output), "1");
    wire_send(&client.input, "3\n");
    assert_string_equal(wire_line(&client.output), "23");
    mock_stop(&mock);
    wire_send(&client.input, "4\n");
    assert_run(process_wait(&client), 3, "", "lost the daemon");
}

TEST(call_prints_only_whole_replies_and_notices_missing_ones) {
    assert_run(run_against(WORDS(MOCK_RESULT("1"), "{\"id\":2," MOCK_CLOSE),
                           "{\"id\":1}\n{\"id\":2}\n", "roadq call"),
               3, "{\"jsonrpc\":\"2.0\",\"id\":1,\"result\":1}\n", "lost the daemon");
}

TEST(a_closed_pipe_is_quiet_and_any_other_failed_write_is_not) {
    const char *const *echo = WORDS(MOCK_ECHO);
    assert_run(run_against(echo, NULL, "roadq closure < <(yes 7) | head -1"), 128 + SIGPIPE, "7\n",
               NULL);
    assert_run(
        run_against(echo, NULL, "trap '' PIPE; roadq closure < <(yes 7 2>/dev/null) | head -1"), 1,
        "7\n", NULL);
    assert_run(run_against(echo, NULL, "roadq closure 1 >/dev/full"), 1, "", "cannot write");
    assert_run(run_against(echo, NULL, "roadq closure 1 >&-"), 1, "", "cannot write");
    assert_run(run_against(echo, NULL, "roadq closure </"), 1, "", "cannot read standard input");
}

TEST(bad_lines_are_errors_among_answers) {
    struct run run =
        run_against(WORDS(MOCK_ECHO), NULL,
                    "{ printf '1\\r\\n\\r\\n2 3\\n\\xff\\n'; head -c 3000000 /dev/zero;"
                    " printf '\\n4'; } | roadq closure");
    assert_contains(run.err, "line 3: expected LIMIT alone, found \"2 3\"");
    assert_contains(run.err, "line 4: \"\\xff\" is not UTF-8");
    assert_run(run, 1, "1\nerror\nerror\nerror\n4\n", "line 5: longer than");
}

TEST(no_signal_goes_to_a_process_that_did_not_write_the_reply) {
    struct process bystander = process_start(WORDS("cat"), NULL);
    char info[128];
    snprintf(info, sizeof info, MOCK_RESULT("{\"pid\":%d,\"generation\":1}"), (int)bystander.pid);
    assert_run(run_against(WORDS(info), NULL, "roadq stop"), 1, "", "behind a proxy");
    assert_run(run_against(WORDS(info), NULL, "roadq reload"), 1, "", "behind a proxy");
    assert_run(process_wait(&bystander), 0, "", NULL);
}

TEST(info_is_indented_with_its_numbers_untouched) {
    assert_run(run_against(WORDS(MOCK_RESULT("{\"a\":[{\"day\":9007199254740993,\"m\":[\"x\",1.50],"
                                             "\"e\":{}}]}")),
                           NULL, "roadq info"),
               0,
               "{\n  \"a\": [\n    {\n      \"day\": 9007199254740993,\n"
               "      \"m\": [\"x\", 1.50],\n      \"e\": {}\n    }\n  ]\n}\n",
               NULL);
}

TEST(counters_that_the_client_never_heard_of_become_metrics) {
    struct run run = run_against(
        WORDS(MOCK_RESULT("{\"counters\":{\"new_things\":7},\"gauges\":{\"held_bytes\":8},"
                          "\"methods\":{\"heat\":{\"requests\":2,\"time_us\":1500000,"
                          "\"latency_us\":{\"p99\":15}}}}")),
        NULL, "roadq stats --prometheus | grep -v '^#'");
    assert_run(run, 0,
               "roadq_new_things_total 7\nroadq_held_bytes 8\n"
               "roadq_method_requests_total{method=\"heat\"} 2\n"
               "roadq_method_latency_seconds{method=\"heat\",quantile=\"0.99\"} 0.000015\n"
               "roadq_method_latency_seconds_sum{method=\"heat\"} 1.5\n"
               "roadq_method_latency_seconds_count{method=\"heat\"} 2\n",
               NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wrong_usage_is_status_2_and_needs_no_daemon),
        cmocka_unit_test(every_command_has_help_with_an_example),
        cmocka_unit_test(no_daemon_is_status_3),
        cmocka_unit_test(options_and_values_reach_the_daemon_as_written),
        cmocka_unit_test(a_reply_in_another_layout_gives_the_same_output),
        cmocka_unit_test(a_sample_is_printed_alike_from_any_layout),
        cmocka_unit_test(a_garbled_misplaced_or_short_reply_prints_no_answer),
        cmocka_unit_test(every_query_is_answered_once_in_order_through_breaks_and_refusals),
        cmocka_unit_test(a_batch_that_runs_out_of_time_is_split_until_the_slow_query_stands_alone),
        cmocka_unit_test(retries_are_bounded),
        cmocka_unit_test(bench_counts_a_refused_connection_as_errors),
        cmocka_unit_test(silence_ends_at_the_time_limit),
        cmocka_unit_test(a_trickling_line_is_answered_at_once_and_a_death_midway_is_a_failure),
        cmocka_unit_test(call_prints_only_whole_replies_and_notices_missing_ones),
        cmocka_unit_test(a_closed_pipe_is_quiet_and_any_other_failed_write_is_not),
        cmocka_unit_test(bad_lines_are_errors_among_answers),
        cmocka_unit_test(no_signal_goes_to_a_process_that_did_not_write_the_reply),
        cmocka_unit_test(info_is_indented_with_its_numbers_untouched),
        cmocka_unit_test(counters_that_the_client_never_heard_of_become_metrics),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
