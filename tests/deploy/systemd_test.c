/* The daemon as systemd runs it: activated, reporting its state, and inside the unit's filter. */
#include "tests/deploy/tools.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#define UNIT "server/deploy/systemd/roadq.service.in"

/* As under systemd, the process that listened is not the daemon but its parent. This one says so
 * if it is signalled. */
static const char manager_script[] = "trap 'echo the manager was signalled' HUP INT TERM; "
                                     "(export LISTEN_PID=$BASHPID; exec $0); echo ended with $?";

struct activation {
    struct process manager;
    const char *socket;
    int notices;
};

static struct activation activate(const char *name, const char *command) {
    struct activation activation = {.socket = scratch_path(text_of("%s.sock", name)),
                                    .notices = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0)};
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s.notify", activation.socket);
    assert_int_equal(bind(activation.notices, (struct sockaddr *)&address, sizeof address), 0);
    activation.manager = process_start(
        WORDS("systemd-socket-activate", "--listen", activation.socket, "--setenv",
              text_of("NOTIFY_SOCKET=%s", address.sun_path), "bash", "-c", manager_script, command),
        NULL);
    setenv("ROADQ_SOCKET", activation.socket, 1);
    await_socket(&activation.manager, activation.socket);
    return activation;
}

static bool has_notice(const struct activation *activation, int wait_ms) {
    return poll(&(struct pollfd){.fd = activation->notices, .events = POLLIN}, 1, wait_ms) == 1;
}

static void expect_notice(const struct activation *activation, const char *state) {
    char notice[256] = "";
    assert_true(has_notice(activation, PATIENCE_MS));
    assert_true(recv(activation->notices, notice, sizeof notice - 1, 0) > 0);
    assert_contains(notice, state);
}

static void expect_end(struct activation *activation, int status, const char *log_part) {
    assert_run(process_wait(&activation->manager), 0, text_of("ended with %d\n", status), log_part);
    assert_false(has_notice(activation, 0));
    close(activation->notices);
}

TEST(a_client_that_comes_during_the_load_waits_and_ready_follows_the_load) {
    require_program("systemd-socket-activate");
    struct activation activation = activate("early", "roadqd roads=-");
    struct wire client = wire_connect(activation.socket);
    wire_send(&client, "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"route\","
                       "\"params\":{\"queries\":[[1,2]]}}\n");
    wire_send(&activation.manager.input, "from,to,length\n1,2,5\n");
    assert_false(has_notice(&activation, 200));
    wire_close(&activation.manager.input);
    expect_notice(&activation, "READY=1");
    assert_contains(wire_line(&client), "\"answers\":[5]");
    wire_close(&client);
    assert_run(run_shell(NULL, "roadq stop"), 0, "", NULL);
    expect_notice(&activation, "STOPPING=1");
    expect_end(&activation, 0, "ready on the activated socket");
}

TEST(reload_and_stop_reach_the_daemon_and_not_the_manager) {
    require_program("systemd-socket-activate");
    const char *roads = scratch_write("roads.csv", "from,to,length\n1,2,5\n");
    struct activation activation = activate("signals", text_of("roadqd %s", roads));
    expect_notice(&activation, "READY=1");

    scratch_write("roads.csv", "from,to,length\n1,2,7\n");
    assert_run(run_shell(NULL, "roadq reload && roadq route 1 2"), 0, "7\n", NULL);
    expect_notice(&activation, "RELOADING=1");
    expect_notice(&activation, "READY=1");

    scratch_write("roads.csv", "from,to,length\n1,2,far\n");
    assert_run(run_shell(NULL, "roadq reload || roadq route 1 2"), 0, "7\n", "reload failed");
    expect_notice(&activation, "RELOADING=1");
    expect_notice(&activation, "READY=1");

    assert_run(run_shell(NULL, "roadq stop"), 0, "", NULL);
    expect_notice(&activation, "STOPPING=1");
    expect_end(&activation, 0, "stopping on SIGTERM");
    assert_int_equal(access(activation.socket, F_OK), 0); /* it is the manager's to remove */
}

TEST(a_daemon_that_cannot_load_never_says_ready) {
    require_program("systemd-socket-activate");
    struct activation activation = activate("broken", "roadqd no-such-roads.csv");
    expect_end(&activation, 1, "no-such-roads.csv");
}

/* A sanitizer's runtime makes calls of its own, and LeakSanitizer refuses to be traced. */
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
TEST(the_units_filter_allows_every_call_of_the_daemon_and_of_its_reload_command) {
    require_program("systemd-socket-activate");
    require("strace, and the right to trace", "strace true");
    const char *trace = scratch_path("trace");
    struct activation activation =
        activate("traced", text_of("strace -D -f -o %s roadqd fixtures/escape-1.in --nodes "
                                   "fixtures/town-nodes.csv fixtures/town.csv",
                                   trace));
    expect_notice(&activation, "READY=1");
    assert_run(run_shell(NULL, "for method in curfew heat route; do roadq sample --graph town "
                               "$method 20000 | roadq $method --graph town || exit; done && roadq "
                               "curve closure --graph town --from Station --to Market"),
               0, NULL, NULL);
    assert_run(run_shell(NULL, "strace -f -o %s.reload roadq reload && roadq stop", trace), 0, "",
               NULL);
    assert_run(process_wait(&activation.manager), 0, "ended with 0\n", "");
    close(activation.notices);
    assert_run(run_shell(NULL, "grep -q ' accept4(' %s && grep -q SIGHUP %s.reload", trace, trace),
               0, "", NULL);
    /* The two calls added here show that the check can refuse. */
    assert_run(run_shell("1 chown(\n1 mount(\n",
                         "cat - %s %s.reload | tests/deploy/system_calls.sh " UNIT, trace, trace),
               0, "chown\nmount\n", NULL);
}
#endif

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_client_that_comes_during_the_load_waits_and_ready_follows_the_load),
        cmocka_unit_test(reload_and_stop_reach_the_daemon_and_not_the_manager),
        cmocka_unit_test(a_daemon_that_cannot_load_never_says_ready),
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
        cmocka_unit_test(
            the_units_filter_allows_every_call_of_the_daemon_and_of_its_reload_command),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
