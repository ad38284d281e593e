/* The shipped HAProxy configurations, unchanged, on loopback: one caller and two replicas. */
#include "server/base/random.h"
#include "tests/deploy/tools.h"
#include "tests/support/check.h"
#include "tests/support/daemon.h"
#include "tests/support/files.h"

#include <arpa/inet.h>
#include <grp.h>
#include <inttypes.h>
#include <poll.h>
#include <pwd.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#define PING "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"ping\"}\n"
#define PONG "{\"jsonrpc\":\"2.0\",\"id\":1,\"result\":\"pong\"}\n"

enum { NODES = 1000, QUERIES = 1000000, QUERIES_BEFORE_THE_KILL = 300000, SEED = 7 };

/* The graph is one long road, so a distance is the difference of two positions. */
static int64_t positions[NODES];

struct replica {
    struct daemon daemon;
    struct process proxy;
    const char *address;
};

static void write_graph(void) {
    FILE *file = fopen(scratch_path("road.csv"), "we");
    assert_non_null(file);
    fputs("from,to,length\n", file);
    uint64_t state = SEED;
    for (int node = 1; node < NODES; node++) {
        int64_t length = random_between(&state, 1, 1000000);
        positions[node] = positions[node - 1] + length;
        fprintf(file, "%d,%d,%" PRId64 "\n", node - 1, node, length);
    }
    assert_int_equal(fclose(file), 0);
}

/* The commands of docs/deploy.md, once for our authority and once for a stranger's. */
static void make_certificates(void) {
    assert_run(run_shell(NULL,
                         "set -e; new() { openssl req -config /dev/null -x509 -days 2 -noenc "
                         "-newkey ec -pkeyopt ec_paramgen_curve:P-256 \"$@\"; }; "
                         "cd %s; for owner in ours theirs; do mkdir $owner; cd $owner; "
                         "new -subj /CN=roadq-authority -addext basicConstraints=critical,CA:TRUE "
                         "-keyout authority.key -out authority.pem; "
                         "for role in server:server caller:client; do "
                         "new -subj /CN=roadq-${role%%:*} -addext extendedKeyUsage=${role#*:}Auth "
                         "-CA authority.pem -CAkey authority.key -keyout - >${role%%:*}.pem; "
                         "done; cd ..; done",
                         scratch_path(".")),
               0, "", "");
}

static void prepare(void) {
    require_program("haproxy");
    require_program("openssl");
    require("a user and a group that have names", "id -un && id -gn");
    if (access(scratch_path("road.csv"), F_OK) == 0)
        return;
    write_graph();
    make_certificates();
    /* A developer's own settings must not lead the test to real replicas. */
    for (int replica = 2; replica <= 5; replica++)
        unsetenv(text_of("ROADQ_REPLICA_%d", replica));
    unsetenv("ROADQ_REPLICA_NAME");
    setenv("ROADQ_AUTHORITY", scratch_path("ours/authority.pem"), 1);
    setenv("ROADQ_PROXY_USER", getpwuid(geteuid())->pw_name, 1);
    setenv("ROADQ_GROUP", getgrgid(getegid())->gr_name, 1);
}

static struct process proxy_start(const char *configuration, const char *certificate,
                                  const char *socket, const char *setting, const char *another) {
    return process_start(
        WORDS("haproxy", "-db", "-f", text_of("server/deploy/haproxy/%s", configuration)),
        WORDS(text_of("ROADQ_CERTIFICATE=%s", scratch_path(certificate)),
              text_of("ROADQ_SOCKET=%s", socket), setting, another));
}

/* HAProxy inherits a port that is already bound, so no other program can take it in between. */
static struct replica replica_start(const char *certificate) {
    struct replica replica = {.daemon = daemon_start(WORDS("--two-way", scratch_path("road.csv")))};
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int port = socket(AF_INET, SOCK_STREAM, 0);
    assert_int_equal(bind(port, (struct sockaddr *)&address, sizeof address), 0);
    assert_int_equal(listen(port, SOMAXCONN), 0);
    assert_int_equal(getsockname(port, (struct sockaddr *)&address, &(socklen_t){sizeof address}),
                     0);
    replica.address = text_of("127.0.0.1:%d", ntohs(address.sin_port));
    replica.proxy = proxy_start("server.cfg", certificate, replica.daemon.socket,
                                text_of("ROADQ_LISTEN=fd@%d", port), NULL);
    close(port);
    return replica;
}

/* $ROADQ_SOCKET then names the caller's socket. `second` may be NULL. */
static struct process caller_start(const struct replica *first, const struct replica *second) {
    const char *socket = text_of("%s.caller", first->daemon.socket);
    struct process caller = proxy_start(
        "caller.cfg", "ours/caller.pem", socket, text_of("ROADQ_REPLICA_1=%s", first->address),
        second ? text_of("ROADQ_REPLICA_2=%s", second->address) : NULL);
    await_socket(&caller, socket);
    setenv("ROADQ_SOCKET", socket, 1);
    return caller;
}

static void proxy_stop(struct process *proxy) {
    assert_false(process_has_ended(proxy));
    assert_int_equal(kill(proxy->pid, SIGKILL), 0);
    assert_run(process_wait(proxy), 128 + SIGKILL, "", "");
}

static void replica_stop(struct replica *replica) {
    proxy_stop(&replica->proxy);
    daemon_stop(&replica->daemon);
}

/* On a loaded machine a first health check may fail, so nothing is assumed to be up. */
static void await_success(const char *input, const char *command) {
    assert_run(
        run_shell(input,
                  "in=$(cat); until (%s) <<<\"$in\"; do ((SECONDS < %d)) || exit; sleep 0.1; done",
                  command, PATIENCE_MS / 1000 - 10),
        0, NULL, "");
}

static void await_log(const struct process *proxy, const char *part) {
    await_success(NULL, text_of("grep -q '%s' %s", part, proxy->err_path));
}

static void await_service(const struct replica *replica) {
    await_success(NULL,
                  text_of("roadq info | grep -w 'pid.*%d'", (int)replica->daemon.process.pid));
}

static long queries_answered(const struct replica *replica) {
    struct run run = run_shell(
        NULL, "roadq stats --prometheus --socket %s | sed -n 's/^roadq_queries_total //p'",
        replica->daemon.socket);
    long count = strtol(run.out, NULL, 10);
    assert_run(run, 0, NULL, NULL);
    return count;
}

/* Returns the query's answer. */
static int64_t draw_query(uint64_t *state, int64_t ends[2]) {
    ends[0] = random_between(state, 0, NODES - 1);
    ends[1] = random_between(state, 0, NODES - 1);
    return llabs(positions[ends[0]] - positions[ends[1]]);
}

static const char *write_queries(void) {
    const char *path = scratch_path("queries.txt");
    FILE *file = fopen(path, "we");
    assert_non_null(file);
    uint64_t state = SEED;
    for (int i = 0; i < QUERIES; i++) {
        int64_t ends[2];
        draw_query(&state, ends);
        fprintf(file, "%" PRId64 " %" PRId64 "\n", ends[0], ends[1]);
    }
    assert_int_equal(fclose(file), 0);
    return path;
}

static void expect_next_answer(struct process *client, uint64_t *state) {
    char expected[32];
    snprintf(expected, sizeof expected, "%" PRId64, draw_query(state, (int64_t[2]){0}));
    const char *line = wire_line(&client->output);
    if (!line)
        fail_msg("the answers end early: %s", file_read(client->err_path, NULL));
    assert_string_equal(line, expected);
}

static bool falls_silent(const struct wire *output) {
    return !memchr(output->received + output->taken, '\n', output->length - output->taken) &&
           poll(&(struct pollfd){.fd = output->descriptor, .events = POLLIN}, 1, 300) == 0;
}

/* Returns the replica that is left. */
static struct replica *stream_through_a_kill(struct replica replicas[2], bool whole_machine) {
    struct process client =
        process_start(WORDS("bash", "-c", text_of("exec roadq route <%s", write_queries())), NULL);
    uint64_t state = SEED;
    int answered = 0;
    for (; answered < QUERIES_BEFORE_THE_KILL; answered++)
        expect_next_answer(&client, &state);
    bool second_is_in_use = queries_answered(&replicas[1]) > queries_answered(&replicas[0]);
    struct replica *victim = &replicas[second_is_in_use];
    struct replica *survivor = &replicas[!second_is_in_use];
    long before = queries_answered(survivor);

    /* Frozen first, so that it dies holding requests that it has not answered. */
    assert_int_equal(kill(victim->daemon.process.pid, SIGSTOP), 0);
    for (; answered < QUERIES && !falls_silent(&client.output); answered++)
        expect_next_answer(&client, &state);
    if (whole_machine)
        proxy_stop(&victim->proxy);
    daemon_kill(&victim->daemon);

    for (; answered < QUERIES; answered++)
        expect_next_answer(&client, &state);
    assert_run(process_wait(&client), 0, "", NULL);
    assert_true(queries_answered(survivor) > before);
    if (!whole_machine)
        proxy_stop(&victim->proxy);
    return survivor;
}

static void check_failover(bool whole_machine) {
    prepare();
    struct replica replicas[2] = {replica_start("ours/server.pem"),
                                  replica_start("ours/server.pem")};
    struct process caller = caller_start(&replicas[0], &replicas[1]);
    await_service(&replicas[0]);
    await_service(&replicas[1]);
    struct replica *survivor = stream_through_a_kill(replicas, whole_machine);
    proxy_stop(&caller);
    replica_stop(survivor);
}

TEST(a_million_queries_are_answered_once_and_in_order_though_the_daemon_in_use_is_killed) {
    check_failover(false);
}

TEST(the_same_holds_when_its_proxy_dies_with_it) {
    check_failover(true);
}

TEST(a_frozen_replica_is_taken_out_by_the_health_check_and_comes_back) {
    prepare();
    struct replica frozen = replica_start("ours/server.pem");
    struct replica healthy = replica_start("ours/server.pem");
    struct process caller = caller_start(&frozen, &healthy);
    await_service(&frozen);
    await_service(&healthy);
    assert_int_equal(kill(frozen.daemon.process.pid, SIGSTOP), 0);
    assert_run(run_shell(NULL, "roadq ping && roadq ping"), 0, "pong\npong\n", NULL);
    await_log(&caller, "replica1 is DOWN");
    assert_int_equal(kill(frozen.daemon.process.pid, SIGCONT), 0);
    await_service(&frozen);
    proxy_stop(&caller);
    replica_stop(&frozen);
    replica_stop(&healthy);
}

/* `certificate` may be NULL for none. */
static const char *direct_call(const struct replica *replica, const char *certificate) {
    return text_of("socat -t 100 - OPENSSL:%s,commonname=roadq-server,cafile=%s%s%s",
                   replica->address, scratch_path("ours/authority.pem"),
                   certificate ? ",cert=" : "", certificate ? scratch_path(certificate) : "");
}

TEST(only_a_caller_with_a_certificate_from_our_authority_is_answered) {
    prepare();
    require_program("socat");
    struct replica replica = replica_start("ours/server.pem");
    await_success(PING, text_of("%s | grep pong", direct_call(&replica, "ours/caller.pem")));
    const char *const refused[] = {NULL, "theirs/caller.pem", "ours/server.pem"};
    for (size_t i = 0; i < sizeof refused / sizeof *refused; i++)
        assert_run(run_shell(PING, "%s || true", direct_call(&replica, refused[i])), 0, "", "");
    await_success(NULL, text_of("[ $(grep -c ': SSL ' %s) = 3 ]", replica.proxy.err_path));
    assert_run(run_shell(PING, "%s", direct_call(&replica, "ours/caller.pem")), 0, PONG, "");
    replica_stop(&replica);
}

TEST(a_caller_refuses_a_replica_from_another_authority) {
    prepare();
    struct replica replica = replica_start("theirs/server.pem");
    struct process caller = caller_start(&replica, NULL);
    assert_run(run_shell(NULL, "roadq ping"), 3, "", "lost the daemon");
    await_log(&caller, "replica1 is DOWN");
    proxy_stop(&caller);
    replica_stop(&replica);
}

TEST(stop_and_reload_through_the_proxy_signal_nobody) {
    prepare();
    struct replica replica = replica_start("ours/server.pem");
    struct process caller = caller_start(&replica, NULL);
    await_service(&replica);
    assert_run(run_shell(NULL, "roadq stop"), 1, "", "behind a proxy");
    assert_run(run_shell(NULL, "roadq reload"), 1, "", "behind a proxy");
    assert_run(run_shell(NULL, "roadq ping"), 0, "pong\n", NULL);
    /* HAProxy answers SIGHUP by logging its state. */
    assert_run(run_shell(NULL, "cat %s %s %s | grep -E 'SIGHUP|reloading|stopping'",
                         caller.err_path, replica.proxy.err_path, replica.daemon.process.err_path),
               1, "", NULL);
    proxy_stop(&caller);
    replica_stop(&replica);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            a_million_queries_are_answered_once_and_in_order_though_the_daemon_in_use_is_killed),
        cmocka_unit_test(the_same_holds_when_its_proxy_dies_with_it),
        cmocka_unit_test(a_frozen_replica_is_taken_out_by_the_health_check_and_comes_back),
        cmocka_unit_test(only_a_caller_with_a_certificate_from_our_authority_is_answered),
        cmocka_unit_test(a_caller_refuses_a_replica_from_another_authority),
        cmocka_unit_test(stop_and_reload_through_the_proxy_signal_nobody),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
