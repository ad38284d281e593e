/* The daemon under load, on King Gruff's graph: small queries, floods and outsize jobs. */
#include "server/base/macros.h"
#include "tests/bench/answers.h"
#include "tests/bench/daemon.h"
#include "tests/bench/problem_inputs.h"
#include "tests/bench/report.h"
#include "tests/bench/suite.h"
#include "tests/bench/util.h"

#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

enum { GRUFF_QUERIES = 100000, USUAL_BATCH = 2 * GRUFF_QUERIES };

static struct daemon start_gruff(void) {
    return daemon_start(ARGS(input_file(&gruff_input, "roads.in")));
}

/* Asks every query, checks the answers, and returns their sum. */
static uint64_t check_gruff(const struct daemon *daemon) {
    client_ask(daemon, "closure", input_file(&gruff_input, "queries"),
               input_file(&gruff_input, "key"));
    return answers_sum(scratch_file("answers"));
}

static char *gruff_request(size_t count) {
    FILE *queries = file_open(input_file(&gruff_input, "queries"), "r");
    char *request = request_from_lines("closure", "", queries, count);
    file_close(queries);
    return request;
}

static void check_gruff_reply(const char *reply, size_t count, uint64_t sum) {
    const char *path = scratch_file("reply");
    FILE *file = file_open(path, "w");
    reply_write_answers(reply, file);
    file_close(file);
    if (answers_sum(path) != count / GRUFF_QUERIES * sum)
        fail("wrong answers to a batch of %zu", count);
}

/* `roadq bench`, which exits with 1 if any query fails. Its summary goes to a scratch file. */
static struct process load_start(const struct daemon *daemon, const char *summary, double seconds,
                                 const char *const *flags) {
    const char *const *command =
        ARGS("bench", "closure", "--json", "--queries", input_file(&gruff_input, "queries"),
             "--duration", format("%g", seconds));
    return client_start(daemon, args_join(command, flags), NULL, scratch_file(summary));
}

static double load_figure(const struct daemon *daemon, const char *const *flags,
                          const char *const *names) {
    process_wait(load_start(daemon, "summary", settings.load_seconds, flags));
    return json_number(cJSON_Parse(file_text(scratch_file("summary"))), names);
}

static struct process redis_start(const char *socket) {
    struct process redis = process_start(ARGS("redis-server", "--port", "0", "--unixsocket", socket,
                                              "--save", "", "--dir", settings.scratch),
                                         NULL, NULL, NULL);
    struct connection connection = connection_open(socket_await(socket, redis.pid));
    connection_close(&connection);
    /* The one key that redis-benchmark asks for, with a value as long as an answer. */
    process_run(ARGS("redis-cli", "-s", socket, "set", "key:__rand_int__", "123456789"), NULL,
                NULL);
    return redis;
}

static double redis_rate(const char *socket, const char *connections, const char *batch,
                         double count) {
    const char *output = scratch_file("redis.csv");
    process_run(ARGS("redis-benchmark", "-s", socket, "-t", "get", "--csv", "-c", connections, "-P",
                     batch, "-n", format("%.0f", count)),
                NULL, output);
    static const char start[] = "\"GET\",\"";
    const char *line = strstr(file_text(output), start);
    if (!line)
        fail("redis-benchmark printed no rate: %s", file_text(output));
    return strtod(line + strlen(start), NULL);
}

/* The seconds for each query, roadq's and Redis's. redis-benchmark takes a count and no duration,
 * so it is given a rough rate. */
static void beside_redis(const char *connections, const char *batch, double rough_rate,
                         double seconds[2]) {
    const char *socket = scratch_file("redis.sock");
    struct process redis = redis_start(socket);
    struct daemon daemon = start_gruff();
    struct runs ours = {0};
    struct runs theirs = {0};
    for (size_t run = 0; run < settings.runs; run++) {
        double rate = load_figure(&daemon, ARGS("--connections", connections, "--batch", batch),
                                  ARGS("queries_per_second"));
        runs_add(&ours, (struct usage){.seconds = 1 / rate});
        rate = redis_rate(socket, connections, batch, rough_rate * settings.load_seconds);
        runs_add(&theirs, (struct usage){.seconds = 1 / rate});
    }
    check_gruff(&daemon);
    daemon_stop(&daemon);
    kill(redis.pid, SIGTERM);
    process_wait(redis);
    seconds[0] = runs_seconds(&ours);
    seconds[1] = runs_seconds(&theirs);
}

static void round_trip(void) {
    double seconds[2];
    beside_redis("1", "1", 25e3, seconds);
    REPORT("one small query there and back", UNIT_SECONDS, seconds[0], seconds[1], "Redis GET",
           .within = 1.25);
}

static void batches(void) {
    double seconds[2];
    beside_redis("4", "1000", 1e6, seconds);
    REPORT("`closure` queries, four connections, batches of 1,000", UNIT_PER_SECOND, 1 / seconds[0],
           1 / seconds[1], "pipelined Redis GETs", .faster = 5);
}

static void flood(void) {
    const double margin = 0.3; /* the flood starts so much earlier, and ends so much later */
    struct daemon daemon = start_gruff();
    struct runs waits = {0};
    for (size_t run = 0; run < settings.runs; run++) {
        struct process flooder =
            load_start(&daemon, "flood", settings.load_seconds + 2 * margin,
                       ARGS("--connections", "4", "--batch", format("%d", USUAL_BATCH)));
        seconds_sleep(margin);
        double us =
            load_figure(&daemon, ARGS("--connections", "1", "--batch", "1", "--rate", "1000"),
                        ARGS("latency_us", "p99"));
        runs_add(&waits, (struct usage){.seconds = us / 1e6});
        check_gruff(&daemon);
        process_wait(flooder);
    }
    daemon_stop(&daemon);
    REPORT("p99 of a small query, while four connections flood batches of 200,000", UNIT_SECONDS,
           runs_seconds(&waits), .under = 0.01);
}

/* Sends requests just below the limit until the daemon has taken nothing for a second. */
static void never_reads(void) {
    enum { BATCH = 10 * GRUFF_QUERIES, SENT_MAX = 1 << 30, PATIENCE_MS = 1000 };
    struct daemon daemon =
        daemon_start(ARGS("--max-request", "8M", input_file(&gruff_input, "roads.in")));
    struct connection connection = daemon_connect(&daemon);
    char *request = gruff_request(BATCH);
    size_t length = strlen(request);
    struct pollfd writable = {.fd = connection.socket, .events = POLLOUT};
    for (size_t total = 0; total < SENT_MAX && poll(&writable, 1, PATIENCE_MS) > 0;) {
        size_t at = total % length;
        ssize_t sent = send(writable.fd, request + at, length - at, MSG_DONTWAIT | MSG_NOSIGNAL);
        if (sent < 0)
            fail("the daemon hung up on a client that does not read");
        total += (size_t)sent;
    }
    double peak = daemon_bytes(&daemon, "VmHWM");
    uint64_t sum = check_gruff(&daemon);
    check_gruff_reply(connection_read(&connection), BATCH, sum);
    connection_close(&connection);
    free(request);
    daemon_stop(&daemon);
    REPORT("peak memory with a client that never reads, `--max-request 8M`", UNIT_BYTES, peak,
           .under = 200 * MIB);
}

/* Runs a job at its usual size (1) and at ten times that (10). */
static void report_growth(const char *work, struct usage (*job)(size_t scale)) {
    struct runs usual = {0};
    struct runs tenfold = {0};
    for (size_t run = 0; run < settings.runs; run++) {
        runs_add(&usual, job(1));
        runs_add(&tenfold, job(10));
    }
    REPORT(work, UNIT_SECONDS, runs_seconds(&tenfold), runs_seconds(&usual), "a tenth of it",
           .within = 10);
    REPORT("peak memory", UNIT_BYTES, runs_bytes(&tenfold), runs_bytes(&usual), "a tenth of it",
           .within = 10);
}

static struct usage one_batch(size_t scale) {
    struct daemon daemon = start_gruff();
    uint64_t sum = check_gruff(&daemon);
    char *request = gruff_request(scale * USUAL_BATCH);
    struct connection connection = daemon_connect(&daemon);
    double started = seconds_now();
    const char *reply = connection_call(&connection, request);
    double seconds = seconds_now() - started;
    check_gruff_reply(reply, scale * USUAL_BATCH, sum);
    connection_close(&connection);
    free(request);
    return (struct usage){seconds, daemon_stop(&daemon).bytes};
}

static void big_batch(void) {
    report_growth("one request of 2 million queries", one_batch);
}

static struct usage one_graph(size_t scale) {
    const struct input *input = scale == 1 ? &gruff_input : &tenfold_gruff_input;
    return daemon_serve_once(input_file(input, "roads.in"), "closure", input_file(input, "queries"),
                             input_file(input, "key"));
}

static void big_graph(void) {
    report_growth("a million roads and queries, the daemon's start included", one_graph);
}

static const struct row rows[] = {
    {"round-trip", round_trip, NULL, {&gruff_input}},
    {"batches", batches, NULL, {&gruff_input}},
    {"flood", flood, NULL, {&gruff_input}},
    {"never-reads", never_reads, NULL, {&gruff_input}},
    {"big-batch", big_batch, NULL, {&gruff_input}},
    {"big-graph", big_graph, NULL, {&gruff_input, &tenfold_gruff_input}},
};

const struct suite load_suite = {"load", "The daemon under load", rows, COUNT_OF(rows)};
