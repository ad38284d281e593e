/* --detach, and the log. */
#include "tests/e2e/live.h"

#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>
#include <wchar.h>
#include <wctype.h>

#define GRUFF "fixtures/gruff-1.in"

/* It leaves its process group, so a failed test would leave it running. */
static pid_t detached;

static void kill_detached(void) {
    if (detached > 0)
        kill(detached, SIGKILL);
    detached = 0;
}

/* Runs in the scratch folder. It ends only once nobody holds its standard output. */
static void detach(const char *command) {
    kill_detached();
    /* The daemon becomes this program's child, whose status tells of a sanitizer's findings. */
    assert_int_equal(prctl(PR_SET_CHILD_SUBREAPER, 1), 0);
    setenv("ROADQ_SOCKET", scratch_path("detached.sock"), 1);
    struct run run = run_shell(NULL, "cd %s && umask 0 && %s", scratch_path(""), command);
    struct wire wire = wire_connect(scratch_path("detached.sock"));
    detached = (pid_t)member_of(wire_ask(&wire, CALL("info") "}"), "pid");
    wire_close(&wire);
    assert_run(run, 0, "", "");
}

static void stop_detached(void) {
    assert_run(run_shell(NULL, "roadq stop"), 0, "", NULL);
    int status;
    assert_int_equal(waitpid(detached, &status, 0), detached);
    detached = 0;
    assert_int_equal(status, 0);
    assert_int_not_equal(access(scratch_path("detached.sock"), F_OK), 0);
}

TEST(a_detached_daemon_lets_go_of_its_streams_and_logs_beside_its_socket) {
    scratch_write("roads.csv", "from,to,length\n1,2,5\n");
    detach("roadqd --detach --socket detached.sock roads.csv");
    assert_int_equal(getsid(detached), detached);
    assert_run(run_shell(NULL, "readlink /proc/%d/fd/{0,1,2}", detached), 0,
               "/dev/null\n/dev/null\n/dev/null\n", NULL);
    scratch_write("roads.csv", "from,to,length\n1,2,6\n");
    assert_run(run_shell(NULL, "roadq reload && roadq route 1 2"), 0, "6\n", NULL);
    stop_detached();
    const char *log = scratch_path("detached.sock.log");
    assert_run(run_shell(NULL, "stat -c %%a %s", log), 0, "600\n", NULL);
    assert_run(run_shell(NULL, "grep -Eo 'Z (ready|reload|stop)[a-z]*' %s", log), 0,
               "Z ready\nZ reloading\nZ reloaded\nZ stopping\nZ stopped\n", NULL);
    assert_run(run_shell(NULL, "grep -Ev '^[0-9-]{10}T[0-9:]{8}Z .' %s", log), 1, "", NULL);
}

TEST(a_daemon_may_detach_from_a_pipe_or_with_its_streams_closed) {
    scratch_write("roads.csv", "from,to,length\n1,2,5\n");
    const char *const *commands =
        WORDS("cat roads.csv | roadqd --detach -", "roadqd --detach roads.csv <&- >&- 2>&-",
              "roadqd --detach --log /dev/null roads.csv");
    for (; *commands; commands++) {
        detach(*commands);
        assert_run(run_shell(NULL, "roadq route 1 2"), 0, "5\n", NULL);
        stop_detached();
    }
}

TEST(a_load_that_fails_is_told_on_the_terminal_and_in_the_log) {
    const char *log = scratch_path("failed.log");
    assert_run(run_shell(NULL, "roadqd --detach --socket %s --log %s absent.csv",
                         scratch_path("failed.sock"), log),
               1, "", "absent.csv");
    assert_true(file_has(log, "absent.csv"));
}

TEST(the_log_is_never_opened_through_a_link) {
    const char *victim = scratch_write("victim", "");
    const char *socket = scratch_path("linked.sock");
    const char *log = scratch_path("linked.sock.log");
    /* With no such graph, nothing is left running should the link be followed. */
    const char *const *command = WORDS("roadqd", "--detach", "--socket", socket, "absent.csv");
    assert_int_equal(symlink(victim, log), 0);
    assert_run(run_program(command, NULL, NULL), 1, "", "symbolic link");
    assert_true(unlink(log) == 0 && link(victim, log) == 0);
    assert_run(run_program(command, NULL, NULL), 1, "", "hard link");
    assert_run(run_shell(NULL, "cat %s", victim), 0, "", NULL);
}

TEST(sighup_opens_the_log_anew_but_not_through_a_link) {
    const char *log = scratch_write("rotated.log", "earlier\n");
    const char *old = scratch_path("rotated.log.1");
    struct live live = live_start(WORDS("--log", log, GRUFF));
    assert_true(rename(log, old) == 0 && symlink(scratch_write("victim", ""), log) == 0);
    assert_run(run_shell(NULL, "roadq reload && cat %s", log), 0, "", NULL);
    assert_true(file_has(old, "earlier\n") && file_has(old, "symbolic link"));
    assert_int_equal(unlink(log), 0);
    assert_run(run_shell(NULL, "roadq reload"), 0, "", NULL);
    assert_true(file_has(log, "generation 3") && !file_has(old, "generation 3"));
    live_stop(&live);
}

TEST(a_log_that_cannot_be_written_holds_nothing_up) {
    struct live live = live_start(WORDS("--log", "/dev/full", GRUFF));
    assert_run(run_shell(NULL, "roadq reload && roadq closure 8"), 0, "16\n", NULL);
    live_stop(&live);
}

static void check_is_text(const char *text) {
    assert_non_null(setlocale(LC_CTYPE, "C.UTF-8"));
    for (size_t left = strlen(text); left > 0;) {
        wchar_t letter;
        size_t size = mbrtowc(&letter, text, left, &(mbstate_t){0});
        if (size > left || (letter != '\n' && iswcntrl((wint_t)letter)))
            fail_msg("byte 0x%02x is no text, before %.40s", (unsigned char)*text, text + 1);
        text += size;
        left -= size;
    }
}

TEST(a_clients_bytes_stay_text_in_replies_and_in_the_log) {
    const char *const *words =
        WORDS("a\\nforged\\r\\u001b[2J\\u009b\\u007f", "a\x1b[2J\r\b", "a\xff\xc0\x80\xed\xa0\x80",
              "a\x7f\xc2\x9b", "a\\ud800\\u0000", text_of("a%s", list_of("\xe2\x82\xac", 700)));
    for (; *words; words++) {
        struct live live = live_start(WORDS("fixtures/town.csv"));
        const char *const *requests = WORDS(
            *words, text_of(CALL("%s") "}", *words), text_of(REQUEST("route", "\"%s\":1"), *words),
            text_of(REQUEST("route", "\"graph\":\"%s\",\"queries\":[]"), *words),
            text_of(REQUEST("closure", "\"from\":\"%s\",\"to\":1,\"queries\":[]"), *words),
            text_of(REQUEST("route", "\"queries\":[[\"%s\",1]]"), *words));
        for (; *requests; requests++) {
            const char *reply = wire_ask(&live.wire, *requests);
            assert_contains(reply, "\"message\"");
            check_is_text(reply);
        }
        live_stop(&live);
        const char *path = live.daemon.process.err_path;
        size_t length;
        char *log = file_read(path, &length);
        assert_int_equal(strlen(log), length);
        assert_contains(log, "refused: ");
        check_is_text(log);
        free(log);
        assert_run(run_shell(NULL, "grep -v '^roadqd: ' %s", path), 1, "", NULL);
    }
}

TEST(a_flood_of_bad_requests_does_not_flood_the_log) {
    struct live live = live_start(WORDS(GRUFF));
    assert_run(run_shell(NULL, "seq 5000 | roadq call | wc -l"), 0, "5000\n", NULL);
    assert_int_equal(live_stat(&live, "request_errors"), 5000);
    struct run run = run_shell(NULL, "grep -c refused: %s", live.daemon.process.err_path);
    assert_in_range(strtol(run.out, NULL, 10), 1,
                    21 + 10 * (live_stat(&live, "uptime_seconds") + 1));
    run_finish(&run);
    live_stop(&live);
}

int main(void) {
    atexit(kill_detached);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_detached_daemon_lets_go_of_its_streams_and_logs_beside_its_socket),
        cmocka_unit_test(a_daemon_may_detach_from_a_pipe_or_with_its_streams_closed),
        cmocka_unit_test(a_load_that_fails_is_told_on_the_terminal_and_in_the_log),
        cmocka_unit_test(the_log_is_never_opened_through_a_link),
        cmocka_unit_test(sighup_opens_the_log_anew_but_not_through_a_link),
        cmocka_unit_test(a_log_that_cannot_be_written_holds_nothing_up),
        cmocka_unit_test(a_clients_bytes_stay_text_in_replies_and_in_the_log),
        cmocka_unit_test(a_flood_of_bad_requests_does_not_flood_the_log),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
