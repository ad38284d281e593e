/* Clients that hang up, never read, come in thousands or take long, and what the others notice. */
#include "tests/e2e/live.h"

#include <errno.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <time.h>

static bool is_ready(const struct wire *wire, short event, int patience_ms) {
    return poll(&(struct pollfd){.fd = wire->descriptor, .events = event}, 1, patience_ms) > 0;
}

/* Seen from the connection that asks, whose own request takes some. */
static bool is_idle(struct live *live) {
    return live_stat(live, "connections") == 1 && live_stat(live, "buffer_bytes") < 32768;
}

TEST(a_hang_up_at_any_stage_leaves_nothing_behind) {
    struct live live = live_start(WORDS("--max-request", "1M", "fixtures/gruff-1.in"));
    size_t descriptors = descriptors_of(live.daemon.process.pid);
    const char *const *stages =
        WORDS("", "{\"jsonrpc\":", PING, PING "\n", list_of("8", 300000), list_of("8", 900000),
              batch_of("closure", "8", 300000), SAMPLE("1500000") "\n" PING "\n");
    for (; *stages; stages++) {
        for (int patience = 0; patience < 3; patience++) {
            struct wire wire = wire_connect(live.daemon.socket);
            (patience > 0 ? send_until_read : wire_send)(&wire, *stages);
            if (patience > 1 && strchr(*stages, '\n'))
                assert_true(is_ready(&wire, POLLIN, PATIENCE_MS));
            wire_close(&wire);
        }
        await(is_idle(&live));
        await(descriptors_of(live.daemon.process.pid) == descriptors);
    }
    live_stop(&live);
}

TEST(work_stops_when_its_client_hangs_up) {
    struct live live = live_start_slow("1000");
    const char *const *requests = WORDS(
        batch_of("route", FAR_PAIR, ENDLESS),
        text_of(REQUEST("route", "\"sources\":[%s],\"targets\":[22499]") "\n",
                list_of("0", ENDLESS)),
        text_of("[%s]\n", list_of(REQUEST("route", "\"queries\":[" FAR_PAIR "]"), ENDLESS / 4)));
    for (int64_t count = 1; *requests; requests++, count++) {
        struct wire wire = wire_connect(live.daemon.socket);
        send_until_read(&wire, *requests);
        wire_close(&wire);
        await(live_stat(&live, "cancelled") == count);
        await(is_idle(&live));
    }
    assert_int_equal(live_stat(&live, "over_timeout"), 0);
    live_stop(&live);
}

/* Sends the line again and again until the daemon seems to have stopped reading, and returns how
 * many went whole. One that is merely slow ends this early, and proves less. */
static size_t flood(struct wire *wire, const char *line) {
    enum { BYTES_MAX = 64 << 20, QUIET_MS = 300 };
    size_t length = strlen(line);
    size_t sent = 0;
    while (is_ready(wire, POLLOUT, QUIET_MS)) {
        ssize_t count =
            send(wire->descriptor, line + sent % length, length - sent % length, MSG_DONTWAIT);
        assert_true(count > 0 || errno == EAGAIN);
        sent += count > 0 ? (size_t)count : 0;
        assert_true(sent < BYTES_MAX);
    }
    return sent / length;
}

TEST(a_client_that_never_reads_costs_a_bounded_buffer_and_loses_nothing) {
    struct live live = live_start(WORDS("fixtures/gruff-1.in"));
    for (size_t size = 1; size <= 100000; size *= 300) {
        struct wire wire = wire_connect(live.daemon.socket);
        size_t count = flood(&wire, batch_of("closure", "94", size));
        assert_in_range(live_stat(&live, "buffer_bytes"), 0, 6 << 20);
        const char *expected = answers_of("1066", size);
        while (count-- > 0)
            assert_line(&wire, expected);
        wire_close(&wire);
        await(is_idle(&live));
    }
    live_stop(&live);
}

TEST(short_requests_for_long_replies_are_not_worked_ahead_of_their_reader) {
    struct live live = live_start(WORDS("fixtures/gruff-1.in"));
    struct wire wire = wire_connect(live.daemon.socket);
    flood(&wire, SAMPLE("100000") "\n");
    assert_in_range(live_stat(&live, "buffer_bytes"), 0, 6 << 20);
    assert_in_range(live_stat(&live, "sent_bytes"), 0, 8 << 20);
    wire_close(&wire);
    live_stop(&live);
}

TEST(two_thousand_connections_are_served_at_once) {
    enum { COUNT = 2000 };
    static struct wire wires[COUNT];
    struct rlimit files;
    assert_int_equal(getrlimit(RLIMIT_NOFILE, &files), 0);
    if (files.rlim_max < COUNT + 100)
        skip();
    /* The usual limit, which the daemon must raise for itself. */
    assert_int_equal(setrlimit(RLIMIT_NOFILE, &(struct rlimit){1024, files.rlim_max}), 0);
    struct live live = live_start(WORDS("fixtures/gruff-1.in"));
    assert_int_equal(setrlimit(RLIMIT_NOFILE, &(struct rlimit){COUNT + 100, files.rlim_max}), 0);
    const char *requests[] = {batch_of("closure", "8", 1), batch_of("closure", "90", 3000)};
    const char *replies[] = {answers_of("16", 1), answers_of("66", 3000)};
    for (size_t i = 0; i < COUNT; i++)
        wires[i] = wire_connect(live.daemon.socket);
    await(live_stat(&live, "connections") == COUNT + 1);
    assert_in_range(live_stat(&live, "buffer_bytes"), 0, COUNT * 2048);
    for (size_t i = 0; i < COUNT; i++)
        wire_send(&wires[i], requests[i % 10 == 0]);
    for (size_t i = 0; i < COUNT; i++) {
        assert_line(&wires[i], replies[i % 10 == 0]);
        wire_close(&wires[i]);
    }
    await(is_idle(&live));
    live_stop(&live);
}

static int64_t work_done_ms(const struct live *live) {
    clockid_t clock;
    struct timespec used;
    assert_int_equal(clock_getcpuclockid(live->daemon.process.pid, &clock), 0);
    assert_int_equal(clock_gettime(clock, &used), 0);
    return used.tv_sec * 1000 + used.tv_nsec / 1000000;
}

/* A search is too slow for the loop, so these need a turn at the workers. The wait is counted in
 * the daemon's own processor time, which a loaded machine does not stretch. */
static void check_small_requests_pass(const char *large) {
    enum { WATCHED_MS = 400, WAIT_MAX_MS = 2000 };
    struct live live = live_start_slow("1000");
    struct wire wire = wire_connect(live.daemon.socket);
    send_until_read(&wire, large);
    int64_t start_ms = work_done_ms(&live);
    while (work_done_ms(&live) - start_ms < WATCHED_MS)
        assert_string_equal(wire_ask(&live.wire, REQUEST("route", "\"queries\":[[0,1]]")),
                            ANSWERS("1"));
    assert_in_range(work_done_ms(&live) - start_ms, 0, WATCHED_MS + WAIT_MAX_MS);
    assert_false(is_ready(&wire, POLLIN, 0));
    wire_close(&wire);
    live_stop(&live);
}

TEST(small_requests_are_answered_while_a_slow_large_one_runs) {
    check_small_requests_pass(batch_of("route", FAR_PAIR, ENDLESS));
}

TEST(a_large_request_that_starts_cheaply_still_takes_turns) {
    check_small_requests_pass(text_of(REQUEST("route", "\"queries\":[%s,%s]") "\n",
                                      list_of("[0,0]", 20000), list_of(FAR_PAIR, ENDLESS)));
}

TEST(running_out_of_descriptors_is_told_logged_and_survived) {
    enum { ROOM = 5, COUNT = 40 };
    struct live live = live_start(WORDS("fixtures/gruff-1.in"));
    pid_t pid = live.daemon.process.pid;
    struct rlimit files;
    assert_int_equal(prlimit(pid, RLIMIT_NOFILE, NULL, &files), 0);
    files.rlim_cur = descriptors_of(pid) + ROOM;
    assert_int_equal(prlimit(pid, RLIMIT_NOFILE, &files, NULL), 0);
    struct wire wires[COUNT];
    for (size_t i = 0; i < COUNT; i++)
        wires[i] = wire_connect(live.daemon.socket);
    assert_true(is_ready(&wires[COUNT - 1], POLLIN, PATIENCE_MS));
    size_t kept = (size_t)live_stat(&live, "connections") - 1;
    assert_in_range(kept, ROOM, COUNT - 1);
    for (size_t i = 0; i < kept; i++)
        assert_string_equal(wire_ask(&wires[i], PING), PONG);
    for (size_t i = kept; i < COUNT; i++) {
        assert_refused(&wires[i], RPC_TRY_AGAIN, "ulimit -n");
        assert_null(wire_line(&wires[i]));
    }
    assert_int_equal(live_stat(&live, "out_of_descriptors"), COUNT - kept);
    assert_true(file_has(live.daemon.process.err_path, "out of file descriptors"));
    for (size_t i = 0; i < COUNT; i++)
        wire_close(&wires[i]);
    await(is_idle(&live));
    assert_run(run_shell(NULL, "roadq closure 8"), 0, "16\n", NULL);
    live_stop(&live);
}

TEST(with_no_descriptor_even_to_refuse_with_a_client_waits_for_one) {
    struct live live = live_start(WORDS("fixtures/gruff-1.in"));
    pid_t pid = live.daemon.process.pid;
    struct rlimit files;
    assert_int_equal(prlimit(pid, RLIMIT_NOFILE, NULL, &files), 0);
    assert_int_equal(prlimit(pid, RLIMIT_NOFILE, &(struct rlimit){3, files.rlim_max}, NULL), 0);
    struct wire wire = wire_connect(live.daemon.socket);
    await(file_has(live.daemon.process.err_path, "cannot accept a connection for now"));
    assert_string_equal(wire_ask(&live.wire, PING), PONG);
    assert_int_equal(prlimit(pid, RLIMIT_NOFILE, &files, NULL), 0);
    assert_string_equal(wire_ask(&wire, PING), PONG);
    wire_close(&wire);
    live_stop(&live);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_hang_up_at_any_stage_leaves_nothing_behind),
        cmocka_unit_test(work_stops_when_its_client_hangs_up),
        cmocka_unit_test(a_client_that_never_reads_costs_a_bounded_buffer_and_loses_nothing),
        cmocka_unit_test(short_requests_for_long_replies_are_not_worked_ahead_of_their_reader),
        cmocka_unit_test(two_thousand_connections_are_served_at_once),
        cmocka_unit_test(small_requests_are_answered_while_a_slow_large_one_runs),
        cmocka_unit_test(a_large_request_that_starts_cheaply_still_takes_turns),
        cmocka_unit_test(running_out_of_descriptors_is_told_logged_and_survived),
        cmocka_unit_test(with_no_descriptor_even_to_refuse_with_a_client_waits_for_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
