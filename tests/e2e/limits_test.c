/* Each limit but memory, with its flag, its error and its counter; and what `stats` counts. */
#include "tests/e2e/live.h"

TEST(a_line_may_be_as_long_as_max_request_and_no_longer) {
    struct live live = live_start(WORDS("--max-request", "1K", "fixtures/gruff-1.in"));
    for (const char *const *end = WORDS("\n", "\r\n"); *end; end++) {
        wire_send(&live.wire, text_of("%1024s%s%1025s%s" PING "\n", PING, *end, PING, *end));
        assert_line(&live.wire, PONG);
        assert_refused(&live.wire, RPC_TOO_LARGE, "--max-request");
        assert_line(&live.wire, PONG);
    }
    assert_int_equal(live_stat(&live, "over_max_request"), 2);
    live_stop(&live);
}

TEST(a_line_past_the_limit_is_refused_before_its_end_and_is_not_held) {
    struct live live = live_start(WORDS("--max-request", "1M", "fixtures/gruff-1.in"));
    struct wire wire = wire_connect(live.daemon.socket);
    const char *two_megabytes = list_of("8", 1 << 20);
    wire_send(&wire, two_megabytes);
    assert_refused(&wire, RPC_TOO_LARGE, "1048576 bytes");
    for (int i = 0; i < 16; i++) {
        send_until_read(&wire, two_megabytes);
        assert_in_range(live_stat(&live, "buffer_bytes"), 0, 1 << 20);
    }
    assert_string_equal(wire_ask(&wire, PING "\n" PING), PONG);
    assert_int_equal(live_stat(&live, "over_max_request"), 1);
    wire_close(&wire);
    live_stop(&live);
}

TEST(max_answers_counts_queries_cells_samples_and_details) {
    struct live live = live_start(WORDS("--max-answers", "4", "fixtures/gruff-1.in"));
    const char *const *requests = WORDS(REQUEST("closure", "\"queries\":[8,8,8,8,8]"), SAMPLE("5"),
                                        REQUEST("route", "\"sources\":[1,2],\"targets\":[1,2,3]"),
                                        REQUEST("route", "\"queries\":[[1,4]],\"explain\":true"),
                                        "[" REQUEST("closure", "\"queries\":[8,8,8]") "," REQUEST(
                                            "closure", "\"queries\":[8,8]") "]");
    for (int64_t count = 1; *requests; requests++, count++) {
        wire_send(&live.wire, text_of("%s\n%s", *requests, batch_of("closure", "8", 4)));
        assert_refused(&live.wire, RPC_TOO_LARGE, "--max-answers");
        assert_line(&live.wire, answers_of("16", 4));
        assert_int_equal(live_stat(&live, "over_max_answers"), count);
    }
    live_stop(&live);
}

TEST(json_nests_32_deep_and_no_deeper) {
    static const char opening[] = "[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[";
    static const char closing[] = "]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]";
    struct live live = live_start(WORDS("fixtures/gruff-1.in"));
    for (int depth = 30; depth <= 31; depth++)
        wire_send(&live.wire, text_of(REQUEST("closure", "\"queries\":%.*s%.*s") "\n", depth,
                                      opening, depth, closing));
    assert_contains(wire_line(&live.wire), "malformed");
    assert_refused(&live.wire, RPC_TOO_LARGE, "32 deep");
    assert_int_equal(live_stat(&live, "over_max_depth"), 1);
    live_stop(&live);
}

TEST(a_request_past_its_time_is_stopped_and_the_connection_goes_on) {
    struct live live = live_start_slow("0.3");
    wire_send(&live.wire, batch_of("route", FAR_PAIR, ENDLESS));
    assert_refused(&live.wire, RPC_TIMED_OUT, "longer than 0.3 s");
    assert_string_equal(live_ask(&live, REQUEST("route", "\"queries\":[[0,1]]")), ANSWERS("1"));
    assert_true(live_stat(&live, "over_timeout") >= 1);
    live_stop(&live);
}

TEST(a_connection_past_max_connections_is_told_so_and_the_others_go_on) {
    struct live live = live_start(WORDS("--max-connections", "2", "fixtures/gruff-1.in"));
    struct wire second = wire_connect(live.daemon.socket);
    struct wire third = wire_connect(live.daemon.socket);
    assert_refused(&third, RPC_TRY_AGAIN, "--max-connections");
    assert_null(wire_line(&third));
    wire_close(&third);
    assert_int_equal(live_stat(&live, "over_max_connections"), 1);
    struct run run = run_shell(NULL, "roadq closure 8");
    assert_int_not_equal(run.status, 0);
    assert_run(run, run.status, "", "--max-connections");
    assert_string_equal(wire_ask(&second, PING), PONG);
    wire_close(&second);
    await(live_stat(&live, "connections") == 1);
    assert_run(run_shell(NULL, "roadq closure 8"), 0, "16\n", NULL);
    live_stop(&live);
}

TEST(stats_counts_what_crossed_the_socket) {
    static const char sent[] = REQUEST("closure", "\"queries\":[8,-1,6]") "\n{\n\n";
    static const char stats[] = CALL("stats") "}";
    struct live live = live_start(WORDS("fixtures/gruff-1.in"));
    const char *before = text_of("%s", wire_ask(&live.wire, stats));
    struct wire wire = wire_connect(live.daemon.socket);
    send_until_read(&wire, sent);
    size_t replied = strlen(before) + 1;
    for (int i = 0; i < 2; i++)
        replied += strlen(wire_line(&wire)) + 1;
    const char *after = wire_ask(&live.wire, stats);
    const struct {
        const char *name;
        size_t rise;
    } counters[] = {
        {"connections", 1},      {"connections_accepted", 1},
        {"requests", 3},         {"queries", 3},
        {"request_errors", 1},   {"query_errors", 1},
        {"sent_bytes", replied}, {"received_bytes", strlen(sent) + strlen(stats) + 1},
    };
    for (size_t i = 0; i < sizeof counters / sizeof *counters; i++)
        assert_int_equal(member_of(after, counters[i].name) - member_of(before, counters[i].name),
                         counters[i].rise);
    assert_contains(after, "\"closure\":{\"requests\":1,\"queries\":3,\"errors\":0,");
    wire_close(&wire);
    live_stop(&live);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_line_may_be_as_long_as_max_request_and_no_longer),
        cmocka_unit_test(a_line_past_the_limit_is_refused_before_its_end_and_is_not_held),
        cmocka_unit_test(max_answers_counts_queries_cells_samples_and_details),
        cmocka_unit_test(json_nests_32_deep_and_no_deeper),
        cmocka_unit_test(a_request_past_its_time_is_stopped_and_the_connection_goes_on),
        cmocka_unit_test(a_connection_past_max_connections_is_told_so_and_the_others_go_on),
        cmocka_unit_test(stats_counts_what_crossed_the_socket),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
