/* libroadq through its header and its shared library, as a user has them. */
#include "client/lib/roadq.h"
#include "tests/support/check.h"
#include "tests/support/daemon.h"
#include "tests/support/files.h"
#include "tests/support/mock.h"

#include <signal.h>

static void assert_number(const struct roadq *client, size_t index, int64_t units, int decimals) {
    const struct roadq_answer *answer = roadq_answer_at(client, index);
    assert_non_null(answer);
    assert_int_equal(answer->kind, ROADQ_NUMBER);
    assert_int_equal(answer->units, units);
    assert_int_equal(answer->decimals, decimals);
}

static enum roadq_status send_limits(struct roadq *client, int64_t first, int64_t count) {
    roadq_begin(client, "closure", 1);
    for (int64_t i = 0; i < count; i++)
        roadq_add_number(client, first + i, 0);
    return roadq_send(client);
}

TEST(the_library_exports_only_its_own_names) {
    assert_run(run_shell(NULL,
                         "nm -D --defined-only '%s' | awk '{print substr($3, 1, 6)}' | sort -u",
                         build_path("client/libroadq.so.1")),
               0, "roadq_\n", NULL);
}

TEST(a_typed_batch_gets_exact_answers_nulls_and_errors) {
    const char *roads = scratch_write("roads.csv", "from,to,length\n9007199254740993,007,0.25\n"
                                                   "007,Old Mill,90071992547409.93\n");
    struct daemon daemon = daemon_start(WORDS(roads));
    struct roadq *client = roadq_create(daemon.socket);
    roadq_begin(client, "route", 2);
    roadq_add_number(client, 9007199254740993, 0);
    roadq_set_text(client, "graph", "roads");
    roadq_set_json(client, "explain", "\ntrue");
    const char *const *names = WORDS("Old Mill", "Old Mill", "007", "007", "7", "007", "007");
    while (*names)
        roadq_add_text(client, *names++);
    assert_int_equal(roadq_send(client), ROADQ_OK);
    assert_int_equal(roadq_receive(client), ROADQ_OK);
    assert_number(client, 0, 9007199254741018, 2);
    assert_int_equal(roadq_answer_at(client, 1)->kind, ROADQ_NONE);
    assert_int_equal(roadq_answer_at(client, 2)->kind, ROADQ_ERROR);
    assert_string_equal(roadq_answer_at(client, 2)->reason, "unknown_node");
    assert_contains(roadq_answer_at(client, 2)->message, "no node");
    assert_number(client, 3, 0, 0);
    assert_null(roadq_answer_at(client, 4));
    assert_contains(roadq_result(client), "\"details\":[{");
    roadq_destroy(client);
    daemon_stop(&daemon);
}

TEST(a_batch_with_quoted_numbers_gets_the_same_answers) {
    struct daemon daemon = daemon_start(WORDS("fixtures/town.csv"));
    struct roadq *client = roadq_create(daemon.socket);
    roadq_begin(client, "route", 2);
    roadq_set_text(client, "numbers", "string");
    roadq_add_text(client, "Station");
    roadq_add_text(client, "Library");
    assert_int_equal(roadq_send(client), ROADQ_OK);
    assert_int_equal(roadq_receive(client), ROADQ_OK);
    assert_number(client, 0, 2915, 1);
    assert_contains(roadq_result(client), "\"291.5\"");
    roadq_destroy(client);
    daemon_stop(&daemon);
}

TEST(an_answer_that_is_no_number_is_a_bad_reply) {
    const char *const *script =
        WORDS(MOCK_RESULT("{\"answers\":[\"\"]}"), MOCK_RESULT("{\"answers\":[\"null\"]}"),
              MOCK_RESULT("{\"answers\":[true]}"), MOCK_RESULT("{\"answers\":[[1]]}"),
              MOCK_RESULT("{\"answers\":[1,2]}"), MOCK_RESULT("{}"));
    struct mock mock = mock_start(script);
    struct roadq *client = roadq_create(mock.socket);
    for (; *script; script++) {
        assert_int_equal(send_limits(client, 5, 1), ROADQ_OK);
        assert_int_equal(roadq_receive(client), ROADQ_BAD_REPLY);
    }
    roadq_destroy(client);
    mock_stop(&mock);
}

TEST(raw_calls_and_refusals_keep_their_turn_and_survive_a_restart) {
    struct daemon daemon = daemon_start(WORDS("fixtures/gruff-1.in"));
    struct roadq *client = roadq_create(NULL);
    assert_int_equal(roadq_send_raw(client, "closure", "{\"graph\":\"x\",\n\"queries\":[1]}"), 0);
    assert_int_equal(roadq_send_raw(client, "ping", NULL), ROADQ_OK);
    assert_int_equal(roadq_receive(client), ROADQ_REFUSED);
    assert_int_equal(roadq_refusal_code(client), 1);
    assert_null(roadq_result(client));
    assert_contains(roadq_message(client), "gruff-1");
    assert_int_equal(roadq_receive(client), ROADQ_OK);
    assert_string_equal(roadq_result(client), "\"pong\"");
    assert_int_equal(roadq_refusal_code(client), 0);

    daemon_kill(&daemon);
    signal(SIGPIPE, SIG_DFL);
    assert_int_equal(send_limits(client, 8, 1), ROADQ_OK);
    daemon = daemon_start_at(daemon.socket, WORDS("fixtures/gruff-1.in"));
    assert_int_equal(roadq_receive(client), ROADQ_OK);
    assert_number(client, 0, 16, 0);
    roadq_destroy(client);
    daemon_stop(&daemon);
}

TEST(far_more_than_the_socket_holds_can_be_sent_before_any_reply_is_read) {
    enum { BATCHES = 40, SIZE = 10000 };
    const int64_t base = INT64_MAX - BATCHES * SIZE;
    struct mock mock = mock_start(WORDS(MOCK_ECHO, MOCK_ECHO, MOCK_ECHO, "{\"id\"" MOCK_CLOSE));
    struct roadq *client = roadq_create(mock.socket);
    for (int64_t i = 0; i < BATCHES; i++)
        assert_int_equal(send_limits(client, base + i * SIZE, SIZE), ROADQ_OK);
    for (int64_t i = 0; i < BATCHES; i++) {
        assert_int_equal(roadq_receive(client), ROADQ_OK);
        assert_number(client, SIZE - 1, base + (i + 1) * SIZE - 1, 0);
    }
    assert_int_equal(roadq_receive(client), ROADQ_MISUSE);
    roadq_destroy(client);
    mock_stop(&mock);
}

TEST(a_refusal_that_comes_before_the_request_is_all_written_spares_the_next) {
    struct daemon daemon = daemon_start(WORDS("--max-request", "1K", "fixtures/gruff-1.in"));
    struct roadq *client = roadq_create(NULL);
    assert_int_equal(send_limits(client, INT64_MAX / 2, 500000), ROADQ_OK);
    assert_int_equal(send_limits(client, 8, 1), ROADQ_OK);
    assert_int_equal(roadq_receive(client), ROADQ_REFUSED);
    assert_int_equal(roadq_refusal_code(client), 3);
    assert_int_equal(roadq_receive(client), ROADQ_OK);
    assert_number(client, 0, 16, 0);
    roadq_destroy(client);
    daemon_stop(&daemon);
}

TEST(a_late_reply_is_still_received_after_a_time_out) {
    struct mock mock =
        mock_start(WORDS("{\"id\":1,\"result\":{\"ans", "wers\":[-1.50]}}\n" MOCK_ECHO));
    struct roadq *client = roadq_create(NULL);
    roadq_set_timeout(client, 20);
    assert_int_equal(send_limits(client, 1, 1), ROADQ_OK);
    assert_int_equal(roadq_receive(client), ROADQ_TIMED_OUT);
    roadq_set_timeout(client, PATIENCE_MS);
    assert_int_equal(send_limits(client, 2, 1), ROADQ_OK);
    assert_int_equal(roadq_receive(client), ROADQ_OK);
    assert_number(client, 0, -15, 1);
    assert_int_equal(roadq_receive(client), ROADQ_OK);
    assert_number(client, 0, 2, 0);
    roadq_destroy(client);
    mock_stop(&mock);
}

TEST(a_bad_reply_or_a_lost_daemon_drops_the_requests_and_the_client_goes_on) {
    struct mock mock = mock_start(WORDS(MOCK_RESULT("{\"answers\":[1e30]}"), "junk\n", MOCK_CLOSE,
                                        MOCK_CLOSE, MOCK_CLOSE, MOCK_ECHO));
    struct roadq *client = roadq_create(NULL);
    roadq_set_retries(client, 2);
    const enum roadq_status expected[] = {ROADQ_BAD_REPLY, ROADQ_BAD_REPLY, ROADQ_NO_DAEMON,
                                          ROADQ_OK};
    for (size_t i = 0; i < sizeof expected / sizeof *expected; i++) {
        assert_int_equal(send_limits(client, 5, 1), ROADQ_OK);
        assert_int_equal(roadq_receive(client), expected[i]);
        assert_int_equal(roadq_receive(client), ROADQ_MISUSE);
    }
    assert_int_equal(mock_request_count(&mock), 6);
    roadq_destroy(client);
    mock_stop(&mock);
}

static void assert_misuse(struct roadq *client, const char *message_part) {
    assert_int_equal(roadq_send(client), ROADQ_MISUSE);
    assert_contains(roadq_message(client), message_part);
}

TEST(slips_and_a_missing_daemon_are_explained) {
    struct roadq *client = roadq_create(scratch_path("none.sock"));
    roadq_add_number(client, 1, 0);
    assert_misuse(client, "roadq_begin");
    roadq_begin(client, "route", 2);
    roadq_add_number(client, 1, 0);
    assert_misuse(client, "lacks a field");
    roadq_begin(client, "route", 0);
    assert_misuse(client, "a field or more");
    roadq_begin(client, "closure", 1);
    roadq_add_number(client, 1, 19);
    assert_misuse(client, "decimals");
    roadq_begin(client, "closure", 1);
    roadq_add_text(client, "Caf\xe9");
    assert_misuse(client, "UTF-8");
    assert_int_equal(roadq_send_raw(client, "ping", "{}}\n{"), ROADQ_MISUSE);
    assert_int_equal(roadq_send_raw(client, NULL, NULL), ROADQ_MISUSE);
    assert_int_equal(roadq_connect(client), ROADQ_NO_DAEMON);
    assert_int_equal(send_limits(client, 1, 1), ROADQ_NO_DAEMON);
    assert_contains(roadq_message(client), "none.sock");
    roadq_destroy(client);
    roadq_destroy(NULL);
}

TEST(nothing_given_outside_a_batch_is_dropped_in_silence) {
    struct mock mock = mock_start(WORDS(MOCK_ECHO));
    struct roadq *client = roadq_create(mock.socket);
    roadq_set_text(client, "by", "time");
    assert_int_equal(send_limits(client, 1, 1), ROADQ_MISUSE);
    assert_contains(roadq_message(client), "after roadq_begin");
    roadq_add_number(client, 2, 0);
    assert_int_equal(send_limits(client, 3, 1), ROADQ_MISUSE);
    roadq_set_json(client, "explain", "true");
    assert_int_equal(roadq_send_raw(client, "closure", "{\"queries\":[4]}"), ROADQ_MISUSE);

    /* A batch may be given up, and a raw call may pass one that is being built. */
    roadq_begin(client, "closure", 0);
    roadq_add_number(client, 5, 0);
    roadq_begin(client, "closure", 1);
    roadq_add_number(client, 7, 0);
    assert_int_equal(roadq_send_raw(client, "closure", "{\"queries\":[6]}"), ROADQ_OK);
    assert_int_equal(roadq_send(client), ROADQ_OK);
    assert_int_equal(roadq_receive(client), ROADQ_OK);
    assert_string_equal(roadq_result(client), "{\"answers\":[6]}");
    assert_int_equal(roadq_receive(client), ROADQ_OK);
    assert_string_equal(roadq_result(client), "{\"answers\":[7]}");
    roadq_destroy(client);
    mock_stop(&mock);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_library_exports_only_its_own_names),
        cmocka_unit_test(a_typed_batch_gets_exact_answers_nulls_and_errors),
        cmocka_unit_test(a_batch_with_quoted_numbers_gets_the_same_answers),
        cmocka_unit_test(an_answer_that_is_no_number_is_a_bad_reply),
        cmocka_unit_test(raw_calls_and_refusals_keep_their_turn_and_survive_a_restart),
        cmocka_unit_test(far_more_than_the_socket_holds_can_be_sent_before_any_reply_is_read),
        cmocka_unit_test(a_refusal_that_comes_before_the_request_is_all_written_spares_the_next),
        cmocka_unit_test(a_late_reply_is_still_received_after_a_time_out),
        cmocka_unit_test(a_bad_reply_or_a_lost_daemon_drops_the_requests_and_the_client_goes_on),
        cmocka_unit_test(slips_and_a_missing_daemon_are_explained),
        cmocka_unit_test(nothing_given_outside_a_batch_is_dropped_in_silence),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
