/* How a connection's bytes become requests, and the order of the replies. */
#include "tests/e2e/live.h"

#include <sys/socket.h>

#define GRUFF WORDS("fixtures/gruff-1.in")
#define CLOSURE(limit) REQUEST("closure", "\"queries\":[" limit "]")
#define NOTIFICATION "{\"jsonrpc\":\"2.0\",\"method\":\"ping\"}"

/* roadq call sends and reads at once, so neither side can fill up. */
TEST(replies_keep_their_order_across_small_and_large_requests) {
    static const size_t sizes[] = {1, 60000, 2, 1, 2700, 2800, 3, 20000, 20000, 1, 500};
    static const char *const limits[][2] = {{"8", "16"}, {"6", "0"}, {"90", "66"}, {"94", "1066"}};
    const char *requests = "";
    const char *replies = "";
    for (size_t i = 0; i < 2 * sizeof sizes / sizeof *sizes; i++) {
        size_t size = sizes[i % (sizeof sizes / sizeof *sizes)];
        requests = text_of("%s%s" NOTIFICATION "\n" PING "\n", requests,
                           batch_of("closure", limits[i % 4][0], size));
        replies = text_of("%s%s\n" PONG "\n", replies, answers_of(limits[i % 4][1], size));
    }
    struct live live = live_start(GRUFF);
    assert_run(run_shell(requests, "roadq call"), 0, replies, NULL);
    live_stop(&live);
}

TEST(a_flood_of_small_requests_is_answered_in_order) {
    struct live live = live_start(GRUFF);
    assert_run(
        run_shell(NULL, "seq 30000 | sed 's/.*/{\"jsonrpc\":\"2.0\",\"id\":&,\"method\":"
                        "\"ping\"}/' | roadq call | tr -dc '0-9\\n' | cmp - <(seq -f 20%%g 30000)"),
        0, "", NULL);
    live_stop(&live);
}

TEST(requests_may_come_a_byte_at_a_time) {
    struct live live = live_start(WORDS("fixtures/town.csv"));
    const char *text =
        REQUEST("route", "\"queries\":[[\"Station\",\"Caf\xc3\xa9\"]]") "\r\n\n" PING "\n";
    for (; *text; text++)
        send_until_read(&live.wire, (char[]){*text, '\0'});
    assert_contains(wire_line(&live.wire), "no node \\\"Caf\xc3\xa9\\\"");
    assert_line(&live.wire, PONG);
    live_stop(&live);
}

TEST(crlf_is_a_line_end_and_blank_lines_get_no_reply) {
    struct live live = live_start(GRUFF);
    wire_send(&live.wire, "\n\r\n \t \r\n" CLOSURE("8") "\r\n\n\n  " CLOSURE("90") " \n\r\n");
    assert_line(&live.wire, ANSWERS("16"));
    assert_line(&live.wire, ANSWERS("66"));
    live_stop(&live);
}

TEST(a_bad_line_gets_its_error_and_the_next_its_answer) {
    static const char lines[] = "{\"jsonrpc\":\n" PING "\0\n" PING PING "\n" CLOSURE("8") "\n";
    struct live live = live_start(GRUFF);
    wire_send_bytes(&live.wire, lines, sizeof lines - 1);
    for (int i = 0; i < 3; i++)
        assert_refused(&live.wire, RPC_PARSE_ERROR, "invalid JSON");
    assert_line(&live.wire, ANSWERS("16"));
    live_stop(&live);
}

static void check_half_close(const struct live *live, const char *sent, const char *replies) {
    struct wire wire = wire_connect(live->daemon.socket);
    wire_send(&wire, sent);
    assert_int_equal(shutdown(wire.descriptor, SHUT_WR), 0);
    char *rest = wire_rest(&wire, NULL);
    assert_true(strcmp(rest, replies) == 0);
    free(rest);
    wire_close(&wire);
}

TEST(a_half_close_ends_the_last_line_and_every_reply_still_comes) {
    struct live live = live_start(GRUFF);
    check_half_close(&live, "", "");
    check_half_close(&live, " \r", "");
    check_half_close(&live, NOTIFICATION, "");
    check_half_close(&live, PING "\n" CLOSURE("8"), PONG "\n" ANSWERS("16") "\n");
    check_half_close(&live, CLOSURE("8") "\r", ANSWERS("16") "\n");
    check_half_close(&live, text_of(CLOSURE("%s"), list_of("94", 600000)),
                     text_of("%s\n", answers_of("1066", 600000)));
    live_stop(&live);
}

/* The daemon looks for hang-ups while it works, and must not take a half-close for one. */
TEST(a_half_close_does_not_cancel_a_long_request) {
    struct live live = live_start_slow("0.35");
    struct wire wire = wire_connect(live.daemon.socket);
    wire_send(&wire, batch_of("route", FAR_PAIR, ENDLESS));
    assert_int_equal(shutdown(wire.descriptor, SHUT_WR), 0);
    assert_refused(&wire, RPC_TIMED_OUT, "--timeout");
    assert_null(wire_line(&wire));
    wire_close(&wire);
    live_stop(&live);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(replies_keep_their_order_across_small_and_large_requests),
        cmocka_unit_test(a_flood_of_small_requests_is_answered_in_order),
        cmocka_unit_test(requests_may_come_a_byte_at_a_time),
        cmocka_unit_test(crlf_is_a_line_end_and_blank_lines_get_no_reply),
        cmocka_unit_test(a_bad_line_gets_its_error_and_the_next_its_answer),
        cmocka_unit_test(a_half_close_ends_the_last_line_and_every_reply_still_comes),
        cmocka_unit_test(a_half_close_does_not_cancel_a_long_request),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
