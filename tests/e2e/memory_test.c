/* --memory: which code a refusal gets, and that neither it nor --threads changes an answer. */
#include "tests/e2e/live.h"

#include <stdio.h>

TEST(what_could_never_fit_is_code_3_and_the_connection_goes_on) {
    struct live live = live_start(WORDS("--memory", "1M", "fixtures/gruff-1.in"));
    const char *const *requests =
        WORDS(batch_of("closure", "8", 1000000), batch_of("closure", "94", 200000),
              SAMPLE("20000000") "\n", SAMPLE("450000") "\n");
    for (int64_t count = 1; *requests; requests++, count++) {
        wire_send(&live.wire, *requests);
        assert_refused(&live.wire, RPC_TOO_LARGE, "--memory");
        assert_int_equal(live_stat(&live, "over_memory"), count);
    }
    live_stop(&live);
}

TEST(what_fits_once_others_have_gone_is_code_5) {
    struct live live = live_start(WORDS("--memory", "4M", "fixtures/gruff-1.in"));
    struct wire hogs[16];
    const char *half_a_line = list_of("8", 200000);
    for (size_t i = 0; i < 16; i++) {
        hogs[i] = wire_connect(live.daemon.socket);
        send_until_read(&hogs[i], half_a_line);
    }
    assert_in_range(live_stat(&live, "buffer_bytes"), 3 << 20, (4 << 20) + 32768);
    const char *const requests[] = {batch_of("closure", "6", 400000), SAMPLE("300000") "\n"};
    for (size_t i = 0; i < 2; i++) {
        wire_send(&live.wire, requests[i]);
        assert_refused(&live.wire, RPC_TRY_AGAIN, "try again");
    }
    assert_int_equal(live_stat(&live, "over_memory"), 2);
    assert_run(run_shell(NULL, "roadq closure 8"), 0, "16\n", NULL);
    for (size_t i = 0; i < 16; i++)
        wire_close(&hogs[i]);
    await(live_stat(&live, "buffer_bytes") < 32768);
    for (size_t i = 0; i < 2; i++) {
        wire_send(&live.wire, requests[i]);
        assert_contains(wire_line(&live.wire), "\"result\"");
    }
    live_stop(&live);
}

/* Sends ever longer lists until several were refused. */
static void check_growing(struct live *live, const char *method, const char *params,
                          const char *item) {
    for (size_t count = 1, refused = 0; refused < 4; count += count / 6 + 1) {
        const char *reply = wire_ask(
            &live->wire, text_of(REQUEST("%s", "%s:[%s]"), method, params, list_of(item, count)));
        if (strstr(reply, "\"result\":"))
            continue;
        if (member_of(reply, "code") != RPC_TOO_LARGE)
            fail_msg("%s with %s of %zu times %s got code 5 in %lld bytes", method, params, count,
                     item, (long long)live_stat(live, "budget_bytes"));
        refused++;
    }
}

#define ENDS "\"from\":0,\"to\":899,"

static void check_alone(const char *memory, const char *threads) {
    struct live live = live_start(WORDS("--memory", memory, "--threads", threads, grid_table(30)));
    check_growing(&live, "closure", ENDS "\"queries\"", "99999");
    check_growing(&live, "closure", ENDS "\"queries\"", "6.00000000");
    check_growing(&live, "closure", ENDS "\"queries\"", "-1");
    check_growing(&live, "closure", ENDS "\"explain\":true,\"queries\"", "99999");
    check_growing(&live, "route", "\"sources\":[0,1],\"targets\"", "5");
    check_growing(&live, "route", "\"targets\":[0,899],\"sources\"", "-5");
    check_growing(&live, "route", "\"sources\":[],\"targets\"", "5");
    live_stop(&live);
}

/* It would try again for ever, where a smaller batch would do. Each thread adds to what a request
 * holds. */
TEST(a_client_that_is_alone_is_never_told_to_try_again) {
    for (const char *const *size = WORDS("1", "12K", "20K", "50K", "100K", "700K"); *size; size++) {
        check_alone(*size, "2");
        check_alone(*size, "64");
    }
}

TEST(roadq_sends_less_at_a_time_to_a_daemon_with_little_memory) {
    struct daemon daemon = daemon_start(WORDS("--memory", "16K", "fixtures/gruff-1.in"));
    assert_run(run_shell(NULL, "seq 100 20099 | roadq closure | grep -cx 1066"), 0, "20000\n",
               NULL);
    daemon_stop(&daemon);
}

TEST(answers_do_not_depend_on_memory_or_threads) {
    static const char ask_all[] =
        "set -e; for method in route heat curfew; do roadq sample "
        "$method 1500 | roadq $method; done;"
        "seq 0 40000 | roadq closure --from 3 --to 250;"
        "seq 0 20000 | awk '{ print $1 %% 30 }' | roadq upgrade --from 3 --to 250;"
        "roadq matrix <(seq 0 7 255) <(seq 0 255)";
    struct daemon daemon = daemon_start(WORDS("--threads", "1", grid_table(16)));
    assert_false(file_has(daemon.process.err_path, "--memory"));
    struct run first = run_shell(NULL, ask_all);
    assert_true(first.status == 0 && first.out_length > 200000);
    daemon_stop(&daemon);
    daemon = daemon_start(WORDS("--threads", "8", grid_table(16)));
    assert_run(run_shell(NULL, ask_all), 0, first.out, NULL);
    daemon_stop(&daemon);
    daemon = daemon_start(WORDS("--threads", "8", "--memory", "200K", grid_table(16)));
    assert_true(file_has(daemon.process.err_path, "--memory"));
    assert_run(run_shell(NULL, "roadq info | grep -q 'skipped.*--memory'"), 0, "", NULL);
    assert_run(run_shell(NULL, ask_all), 0, first.out, NULL);
    daemon_stop(&daemon);
    run_finish(&first);
}

static const char *ask_ends(struct live *live, int to) {
    const char *reply = wire_ask(
        &live->wire, text_of(REQUEST("closure", "\"from\":0,\"to\":%d,\"queries\":[9000]"), to));
    assert_contains(reply, "\"answers\"");
    return text_of("%s", reply);
}

TEST(the_cache_of_ends_stays_within_its_share_and_changes_no_answer) {
    enum { BUDGET = 4 << 20, PAIRS = 255 };
    struct live live = live_start(WORDS("--memory", "4M", grid_table(16)));
    const char *first = ask_ends(&live, 1);
    assert_string_equal(ask_ends(&live, 1), first);
    assert_int_equal(live_stat(&live, "cache_hits"), 1);
    for (int to = 2; to <= PAIRS; to++) {
        ask_ends(&live, to);
        assert_in_range(live_stat(&live, "cache_bytes"), 1, BUDGET / 8);
    }
    assert_true(live_stat(&live, "cache_evictions") > 0);
    assert_in_range(live_stat(&live, "buffer_bytes"), 1, BUDGET / 8 + 32768);
    assert_string_equal(ask_ends(&live, 1), first);
    assert_int_equal(live_stat(&live, "cache_misses"), PAIRS + 1);
    live_stop(&live);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_could_never_fit_is_code_3_and_the_connection_goes_on),
        cmocka_unit_test(what_fits_once_others_have_gone_is_code_5),
        cmocka_unit_test(a_client_that_is_alone_is_never_told_to_try_again),
        cmocka_unit_test(roadq_sends_less_at_a_time_to_a_daemon_with_little_memory),
        cmocka_unit_test(answers_do_not_depend_on_memory_or_threads),
        cmocka_unit_test(the_cache_of_ends_stays_within_its_share_and_changes_no_answer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
