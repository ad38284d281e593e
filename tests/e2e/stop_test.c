/* SIGTERM and SIGINT, whatever the daemon and its clients are doing; and a sudden death. */
#include "tests/e2e/live.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* A test that waited for this would run out of patience first. */
#define FOR_EVER "1000"

static void freeze(const struct live *live) {
    live_signal(live, SIGSTOP);
    assert_true(waitpid(live->daemon.process.pid, NULL, WUNTRACED) > 0);
}

static void check_stopped(struct live *live, const char *logged) {
    assert_run(process_wait(&live->daemon.process), 0, "", logged);
    assert_int_not_equal(access(live->daemon.socket, F_OK), 0);
    wire_close(&live->wire);
}

TEST(either_signal_answers_all_that_was_sent_before_it) {
    for (const int *number = (const int[]){SIGTERM, SIGINT, 0}; *number; number++) {
        struct live live = live_start_slow(FOR_EVER);
        const char *slow = batch_of("route", FAR_PAIR, 20);
        send_until_read(&live.wire, slow);
        /* What follows is unread, and one connection not even accepted, when the signal comes. */
        freeze(&live);
        struct wire late = wire_connect(live.daemon.socket);
        wire_send(&live.wire, text_of(PING "\n%s" PING "\n", slow));
        wire_send(&late, slow);
        live_signal(&live, *number);
        live_signal(&live, SIGCONT);
        for (int i = 0; i < 2; i++) {
            assert_line(&live.wire, answers_of(FAR_LENGTH, 20));
            assert_line(&live.wire, PONG);
        }
        assert_line(&late, answers_of(FAR_LENGTH, 20));
        assert_true(!wire_line(&live.wire) && !wire_line(&late));
        wire_close(&late);
        check_stopped(&live, *number == SIGINT ? "on SIGINT" : "on SIGTERM");
    }
}

TEST(a_line_begun_before_the_signal_may_be_finished_unless_its_client_falls_silent) {
    struct live live = live_start(WORDS("--timeout", FOR_EVER, "fixtures/gruff-1.in"));
    struct wire silent = wire_connect(live.daemon.socket);
    struct wire busy = wire_connect(live.daemon.socket);
    wire_send(&silent, PING "\n" CALL("ping"));
    /* While a long reply lies unread, nothing is expected of its client. */
    wire_send(&busy, SAMPLE("2000000") "\n" CALL("ping"));
    live_signal(&live, SIGTERM);
    assert_line(&silent, PONG);
    assert_true(!wire_line(&silent) && !wire_line(&live.wire));
    wire_send(&busy, "}\n" PING "\n");
    assert_contains(wire_line(&busy), "]}}");
    assert_line(&busy, PONG);
    assert_null(wire_line(&busy));
    wire_close(&silent);
    wire_close(&busy);
    check_stopped(&live, "stopped");
}

TEST(a_client_that_never_reads_is_dropped_at_the_time_limit) {
    struct live live = live_start(WORDS("--timeout", "1", "fixtures/gruff-1.in"));
    struct wire deaf = wire_connect(live.daemon.socket);
    /* Answers or time-outs, these are more than the socket holds. */
    wire_send(&deaf, text_of("[%s]\n", list_of(SAMPLE("9"), 40000)));
    live_signal(&live, SIGTERM);
    check_stopped(&live, "dropping 1 connection");
    wire_close(&deaf);
}

TEST(a_second_signal_cuts_the_wait_short_and_a_successor_need_not_wait_at_all) {
    struct live live = live_start_slow(FOR_EVER);
    send_until_read(&live.wire, batch_of("route", FAR_PAIR, ENDLESS));
    live_signal(&live, SIGTERM);
    await(access(live.daemon.socket, F_OK) != 0);
    live_signal(&live, SIGHUP);
    struct daemon successor = daemon_start_at(live.daemon.socket, WORDS("fixtures/gruff-1.in"));
    assert_false(process_has_ended(&live.daemon.process));
    live_signal(&live, SIGINT);
    assert_null(wire_line(&live.wire));
    wire_close(&live.wire);
    assert_run(process_wait(&live.daemon.process), 0, "", "dropping 1 connection");
    assert_false(file_has(live.daemon.process.err_path, "reloading"));
    assert_run(run_shell(NULL, "roadq closure 8"), 0, "16\n", NULL);
    daemon_stop(&successor);
}

/* The wire is the file's writing end: the load lasts until it is closed. */
static struct live start_loading(const char *fifo) {
    struct live live = {.daemon.socket = scratch_path("loading.sock")};
    live.daemon.process =
        process_start(WORDS("roadqd", "--socket", live.daemon.socket, fifo), NULL);
    await((live.wire.descriptor = open(fifo, O_WRONLY | O_NONBLOCK | O_CLOEXEC)) >= 0);
    wire_send(&live.wire, "from,to,length\n1,2,3\n");
    return live;
}

TEST(a_stop_during_the_first_load_is_status_0) {
    const char *fifo = scratch_path("endless.csv");
    assert_int_equal(mkfifo(fifo, 0600), 0);
    for (const int *number = (const int[]){SIGTERM, SIGINT, 0}; *number; number++) {
        struct live live = start_loading(fifo);
        assert_false(wire_can_connect(live.daemon.socket));
        live_signal(&live, *number);
        check_stopped(&live, "stopped");
    }
}

TEST(a_load_that_ends_as_the_daemon_exits_changes_nothing) {
    const char *fifo = scratch_path("late.csv");
    assert_int_equal(mkfifo(fifo, 0600), 0);
    struct live live = start_loading(fifo);
    live_signal(&live, SIGTERM);
    await(file_has(live.daemon.process.err_path, "stopped"));
    wire_close(&live.wire);
    check_stopped(&live, "stopped");
}

TEST(a_stop_during_a_reload_answers_what_was_sent_and_is_status_0) {
    const char *path = scratch_write("roads.csv", "from,to,length\n1,2,3\n");
    struct live live = live_start(WORDS(path));
    int held = hold_file(path);
    live_signal(&live, SIGHUP);
    await(is_holding_up(held));
    wire_send(&live.wire, batch_of("route", "[1,2]", 20000));
    live_signal(&live, SIGTERM);
    assert_line(&live.wire, answers_of("3", 20000));
    check_stopped(&live, "stopped");
    assert_false(file_has(live.daemon.process.err_path, "reloaded"));
    close(held);
}

/* METIS swaps the handler of SIGTERM while it runs. */
TEST(a_stop_at_any_moment_of_indexing_is_status_0) {
    for (unsigned delay_us = 0; delay_us < 40000; delay_us = 2 * delay_us + 300) {
        struct live live = {.daemon.socket = scratch_path("indexing.sock"), .wire.descriptor = -1};
        live.daemon.process =
            process_start(WORDS("roadqd", "--socket", live.daemon.socket, grid_table(60)), NULL);
        await(file_has(live.daemon.process.err_path, "columns"));
        usleep(delay_us);
        live_signal(&live, SIGTERM);
        check_stopped(&live, "stopped");
    }
}

TEST(the_client_fails_when_the_daemon_dies_midway) {
    struct live live = live_start_slow(FOR_EVER);
    struct process client = process_start(WORDS("roadq", "route"), NULL);
    wire_send(&client.input, "0 1\n");
    assert_line(&client.output, "1");
    freeze(&live);
    wire_send(&client.input, "0 22499\n0 2\n");
    wire_close(&client.input);
    daemon_kill(&live.daemon);
    assert_run(process_wait(&client), 3, "", live.daemon.socket);
    wire_close(&live.wire);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(either_signal_answers_all_that_was_sent_before_it),
        cmocka_unit_test(
            a_line_begun_before_the_signal_may_be_finished_unless_its_client_falls_silent),
        cmocka_unit_test(a_client_that_never_reads_is_dropped_at_the_time_limit),
        cmocka_unit_test(a_second_signal_cuts_the_wait_short_and_a_successor_need_not_wait_at_all),
        cmocka_unit_test(a_stop_during_the_first_load_is_status_0),
        cmocka_unit_test(a_load_that_ends_as_the_daemon_exits_changes_nothing),
        cmocka_unit_test(a_stop_during_a_reload_answers_what_was_sent_and_is_status_0),
        cmocka_unit_test(a_stop_at_any_moment_of_indexing_is_status_0),
        cmocka_unit_test(the_client_fails_when_the_daemon_dies_midway),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
