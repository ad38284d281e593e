/* The load tester: one thread, and one request in flight on each connection. */
#include "client/cli/output.h"
#include "client/cli/workload.h"
#include "protocol/clock.h"
#include "protocol/histogram.h"
#include "protocol/number.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/resource.h>

enum {
    CONNECTIONS_MAX = 100000,
    BATCH_MAX = 100000000,
    DEFAULT_BATCH = 1000,
    DEFAULT_DURATION_MS = 5000,
    DURATION_MS_MAX = 1000000000,
    RATE_MAX = 100000000,
    WAIT_MS_MAX = 200, /* so that progress is shown, and silence noticed, while nothing comes */
};

struct caller {
    struct connection connection;
    struct request request;
    int64_t due; /* of the request in flight */
};

struct bench {
    struct workload workload;
    struct caller *callers;
    struct pollfd *watches;
    size_t connections, batch;
    int64_t rate; /* requests in 1000 seconds; 0 for as many as possible */
    int64_t start, end, now;
    int64_t last_heard;
    size_t in_flight;
    uint64_t sent, errors;
    struct histogram latencies; /* in nanoseconds, one for each request answered */
    struct faults faults;
};

static int64_t next_due(const struct bench *bench) {
    if (!bench->rate)
        return bench->now;
    return bench->start + (int64_t)((__int128)bench->sent * 1000 * NS_PER_SECOND / bench->rate);
}

static void send_due(struct bench *bench) {
    for (size_t i = 0; i < bench->connections; i++) {
        struct caller *caller = &bench->callers[i];
        struct connection *connection = &caller->connection;
        if (!connection->oldest && bench->now < bench->end && next_due(bench) <= bench->now) {
            caller->request = workload_next(&bench->workload);
            caller->due = bench->rate ? next_due(bench) : clock_now_ns();
            connection_send(connection, &caller->request);
            if (connection->socket < 0)
                die(STATUS_NO_DAEMON, "lost the daemon at %s", connection->address.sun_path);
            if (bench->in_flight++ == 0)
                bench->last_heard = bench->now;
            bench->sent++;
        }
        bench->watches[i] =
            connection->oldest ? connection_watch(connection) : (struct pollfd){.fd = -1};
    }
}

static void count_errors(struct bench *bench, size_t count, const char *message) {
    if (bench->errors == 0)
        complain("the first error: %s", message);
    bench->errors += count;
}

static void take_reply(struct bench *bench, struct caller *caller, const struct reply *reply) {
    histogram_add(&bench->latencies, (uint64_t)(clock_now_ns() - caller->due));
    bench->in_flight--;
    if (reply->code != RPC_OK) {
        count_errors(bench, bench->batch, reply_text(reply->message).text);
        /* A daemon with too many connections says this and hangs up. The next request dials. */
        if (reply->code == RPC_TRY_AGAIN && json_span_is(reply->id, "null"))
            connection_abandon(&caller->connection);
        return;
    }
    if (!reply_is_list(reply, bench->batch) ||
        !faults_read(&bench->faults, reply, NULL, bench->batch))
        die_of_odd_reply(reply->result);
    for (size_t i = 0; reply->errors.text && i < bench->batch; i++) {
        const struct fault *fault = faults_at(&bench->faults, i);
        if (fault)
            count_errors(bench, 1, fault->message);
    }
}

static void wait_and_receive(struct bench *bench) {
    int64_t wait = WAIT_MS_MAX * NS_PER_MS;
    if (bench->in_flight < bench->connections && bench->now < bench->end) {
        int64_t due = next_due(bench) < bench->end ? next_due(bench) : bench->end;
        int64_t left = due - clock_now_ns();
        wait = left < 0 ? 0 : left < wait ? left : wait;
    }
    int ready = ppoll(bench->watches, bench->connections, &(struct timespec){0, wait}, NULL);
    for (size_t i = 0; ready > 0 && i < bench->connections; i++) {
        struct caller *caller = &bench->callers[i];
        struct reply reply;
        if (!bench->watches[i].revents)
            continue;
        require_success(&caller->connection, connection_advance(&caller->connection, &reply));
        if (reply.id.text)
            take_reply(bench, caller, &reply);
    }
    bench->now = clock_now_ns();
    if (ready > 0)
        bench->last_heard = bench->now;
    struct connection *any = &bench->callers[0].connection;
    if (bench->in_flight > 0 && any->timeout_ms >= 0 &&
        bench->now - bench->last_heard > any->timeout_ms * NS_PER_MS)
        require_success(any, connection_time_out(any));
}

/* With decimals only where the rate is low. */
static struct number_text per_second(const struct bench *bench, uint64_t count) {
    int64_t elapsed = bench->now > bench->start ? bench->now - bench->start : 1;
    int64_t thousandths = (int64_t)((__int128)count * 1000 * NS_PER_SECOND / elapsed);
    return thousandths < 1000000 ? number_text(thousandths, 3) : number_text(thousandths / 1000, 0);
}

static struct number_text microseconds(const struct bench *bench, unsigned per_thousand) {
    uint64_t latency = per_thousand < 1000 ? histogram_percentile(&bench->latencies, per_thousand)
                                           : bench->latencies.max;
    return number_text((int64_t)(latency + 50) / 100, 1);
}

static void print_summary(const struct bench *bench, bool as_json) {
    uint64_t requests = bench->latencies.count;
    uint64_t queries = requests * bench->batch;
    output_format(as_json ? "{\"seconds\":%s,\"requests\":%" PRIu64 ",\"requests_per_second\":%s,"
                            "\"queries\":%" PRIu64 ",\"queries_per_second\":%s,\"errors\":%" PRIu64
                            ",\"latency_us\":{\"p50\":%s,\"p99\":%s,\"p999\":%s,\"max\":%s}}\n"
                          : "time      %s s\n"
                            "requests  %" PRIu64 " (%s a second)\n"
                            "queries   %" PRIu64 " (%s a second)\n"
                            "errors    %" PRIu64 "\n"
                            "latency   p50 %s us, p99 %s us, p99.9 %s us, max %s us\n",
                  number_text((bench->now - bench->start) / NS_PER_MS, 3).text, requests,
                  per_second(bench, requests).text, queries, per_second(bench, queries).text,
                  bench->errors, microseconds(bench, 500).text, microseconds(bench, 990).text,
                  microseconds(bench, 999).text, microseconds(bench, 1000).text);
}

static void open_connections(struct bench *bench, const struct session *session) {
    struct rlimit descriptors;
    if (getrlimit(RLIMIT_NOFILE, &descriptors) == 0) {
        descriptors.rlim_cur = descriptors.rlim_max;
        setrlimit(RLIMIT_NOFILE, &descriptors);
    }
    bench->callers = calloc(bench->connections, sizeof *bench->callers);
    bench->watches = calloc(bench->connections, sizeof *bench->watches);
    if (!bench->callers || !bench->watches)
        die(STATUS_FAILED, "out of memory");
    for (size_t i = 0; i < bench->connections; i++) {
        struct connection *connection = &bench->callers[i].connection;
        session_init_connection(session, connection);
        connection->retries = 0; /* a load test is there to show failures, not to hide them */
        require_success(connection, connection_open(connection));
    }
}

enum exit_status bench_run(struct session *session) {
    const struct options *options = session->options;
    struct bench bench = {
        .connections =
            (size_t)options_number(options, OPTION_CONNECTIONS, 0, 1, CONNECTIONS_MAX, 1),
        .batch = (size_t)options_number(options, OPTION_BATCH, 0, 1, BATCH_MAX, DEFAULT_BATCH),
        .rate = options_number(options, OPTION_RATE, 3, 1, RATE_MAX * INT64_C(1000), 0),
    };
    int64_t duration_ms =
        options_number(options, OPTION_DURATION, 3, 1, DURATION_MS_MAX, DEFAULT_DURATION_MS);
    bench.workload = workload_make(session, bench.batch);
    connection_finish(&session->connection);
    open_connections(&bench, session);
    prctl(PR_SET_TIMERSLACK, 1); /* or waking late for a due request adds 50 us to its latency */
    bench.start = bench.now = clock_now_ns();
    bench.end = bench.start + duration_ms * NS_PER_MS;
    while (bench.now < bench.end || bench.in_flight > 0) {
        send_due(&bench);
        wait_and_receive(&bench);
        if (progress_is_due())
            progress_tell("%" PRId64 " s: %s queries a second, %" PRIu64 " errors",
                          (bench.now - bench.start) / NS_PER_SECOND,
                          per_second(&bench, bench.latencies.count * bench.batch).text,
                          bench.errors);
    }
    if (bench.rate && next_due(&bench) < bench.end - (bench.end - bench.start) / 100)
        complain("only %s requests a second could be sent; lower --rate or raise --connections",
                 per_second(&bench, bench.sent).text);
    print_summary(&bench, options->given[OPTION_JSON]);
    for (size_t i = 0; i < bench.connections; i++)
        connection_finish(&bench.callers[i].connection);
    free(bench.callers);
    free(bench.watches);
    workload_finish(&bench.workload);
    faults_finish(&bench.faults);
    return bench.errors > 0 ? STATUS_FAILED : STATUS_OK;
}
