/* Mixed load for minutes, while the file is swapped and reloaded again and again. */
#include "server/base/macros.h"
#include "tests/bench/daemon.h"
#include "tests/bench/report.h"
#include "tests/bench/roads.h"
#include "tests/bench/soak_input.h"
#include "tests/bench/suite.h"
#include "tests/bench/util.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { CLIENTS = 4, REQUESTS_A_CONNECTION = 50 };
#define PAUSE_SECONDS 0.25

struct soak {
    struct daemon daemon;
    const char *requests[SOAK_CASES];
    const char *answers[SOAK_CASES][2];
    /* Twice the reloads done, and one more during a reload. */
    atomic_size_t phase;
    atomic_size_t checked;
    atomic_uint_fast64_t next_seed;
    atomic_bool stopping;
};

static void read_cases(struct soak *soak) {
    char *rest = file_text(input_file(&soak_input, "cases"));
    for (size_t i = 0; i < SOAK_CASES; i++) {
        soak->requests[i] = format("%s\n", strsep(&rest, "\n"));
        soak->answers[i][0] = strsep(&rest, "\n");
        soak->answers[i][1] = strsep(&rest, "\n");
    }
}

/* A reply is wholly one version's, and the current one's unless a reload overlapped it. */
static void ask_and_check(struct soak *soak, struct connection *connection, size_t which) {
    size_t phase = soak->phase;
    const char *answers = reply_answers(connection_call(connection, soak->requests[which]));
    bool settled = phase % 2 == 0 && phase == soak->phase;
    for (size_t version = 0; version < 2; version++) {
        const char *right = soak->answers[which][version];
        if ((!settled || version == phase / 2 % 2) && strncmp(answers, right, strlen(right)) == 0) {
            soak->checked++;
            return;
        }
    }
    fail("wrong answers after %zu reloads: %.100s to %.200s", phase / 2, answers,
         soak->requests[which]);
}

static void *keep_asking(void *shared) {
    struct soak *soak = shared;
    uint64_t seed = soak->next_seed++;
    while (!soak->stopping) {
        struct connection connection = daemon_connect(&soak->daemon);
        for (int i = 0; i < REQUESTS_A_CONNECTION && !soak->stopping; i++)
            ask_and_check(soak, &connection, random_below(&seed, SOAK_CASES));
        connection_close(&connection);
    }
    return NULL;
}

static void serve_version(size_t version) {
    process_run(ARGS("cat"), input_file(&soak_input, format("%zu.csv", version)),
                scratch_file("town.csv"));
}

/* Notes the daemon's memory before each reload, and returns their count. */
static size_t keep_reloading(struct soak *soak, double *bytes, size_t least) {
    size_t reloads = 0;
    for (double end = seconds_now() + settings.soak_seconds;
         reloads < least || seconds_now() < end;) {
        seconds_sleep(PAUSE_SECONDS);
        bytes[reloads++] = daemon_bytes(&soak->daemon, "VmRSS");
        serve_version(reloads % 2);
        soak->phase++;
        client_run(&soak->daemon, ARGS("reload"), NULL, NULL);
        soak->phase++;
    }
    return reloads;
}

/* The daemon needs a moment to notice the last hang-ups. */
static double idle_descriptors(const struct daemon *daemon) {
    seconds_sleep(0.5);
    return (double)daemon_descriptors(daemon);
}

static void mixed(void) {
    enum { QUARTERS = 4 };
    struct soak soak = {0};
    read_cases(&soak);
    serve_version(0);
    soak.daemon = daemon_start(ARGS(scratch_file("town.csv")));
    double descriptors = idle_descriptors(&soak.daemon);

    pthread_t clients[CLIENTS];
    for (size_t i = 0; i < CLIENTS; i++)
        if (pthread_create(&clients[i], NULL, keep_asking, &soak) != 0)
            fail("cannot start a thread");
    double *bytes =
        allocate((size_t)(settings.soak_seconds / PAUSE_SECONDS) + QUARTERS, sizeof *bytes);
    size_t reloads = keep_reloading(&soak, bytes, QUARTERS);
    soak.stopping = true;
    for (size_t i = 0; i < CLIENTS; i++)
        pthread_join(clients[i], NULL);

    report_note(format("%g s of all five methods: %zu requests and %zu reloads",
                       settings.soak_seconds, (size_t)soak.checked, reloads),
                "no wrong answer");
    size_t quarter = reloads / QUARTERS;
    REPORT("median memory in the last quarter", UNIT_BYTES,
           median_of(bytes + reloads - quarter, quarter), median_of(bytes + quarter, quarter),
           "the second quarter", .within = 1.1);
    REPORT("open descriptors afterwards", UNIT_COUNT, idle_descriptors(&soak.daemon), descriptors,
           "before", .within = 1);
    free(bytes);
    daemon_stop(&soak.daemon);
}

static const struct row rows[] = {{"mixed", mixed, NULL, {&soak_input}}};

const struct suite soak_suite = {"soak", "A long run with reloads", rows, COUNT_OF(rows)};
