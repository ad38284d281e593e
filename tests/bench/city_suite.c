/* A city through the socket, beside published indexes in their own processes. */
#include "server/base/macros.h"
#include "tests/bench/answers.h"
#include "tests/bench/city_inputs.h"
#include "tests/bench/daemon.h"
#include "tests/bench/peer.h"
#include "tests/bench/report.h"
#include "tests/bench/suite.h"
#include "tests/bench/util.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static const char *city_file(const char *name) {
    return input_file(&city_input, name);
}

static struct usage ask_pairs(const struct daemon *daemon, const struct input *input,
                              const char *name) {
    const char *path = input_file(input, name);
    return client_ask(daemon, "route", path, format("%s.key", path));
}

static uint64_t last_sum(void) {
    return answers_sum(scratch_file("answers"));
}

static void pairs(void) {
    struct daemon daemon = daemon_start(ARGS(city_file("city.gr")));
    struct runs ours = {0};
    struct runs theirs = {0};
    for (size_t run = 0; run < settings.runs; run++) {
        runs_add(&ours, ask_pairs(&daemon, &city_input, "pairs"));
        runs_add(&theirs, peer_measure(ARGS(city_file("city.gr"), city_file("pairs")), last_sum()));
    }
    REPORT("each of 3 million pairs through `roadq route`, text in and out", UNIT_SECONDS,
           runs_seconds(&ours) / CITY_PAIRS, runs_seconds(&theirs) / CITY_PAIRS, peer_name(),
           .faster = 1.5);
    REPORT("the daemon's peak memory", UNIT_BYTES, daemon_stop(&daemon).bytes, .under = 400 * MIB);
}

static void ready(void) {
    struct runs ours = {0};
    struct runs theirs = {0};
    for (size_t run = 0; run < settings.runs; run++) {
        struct daemon daemon = daemon_start(ARGS(city_file("city.gr")));
        ask_pairs(&daemon, &city_input, "few-pairs");
        runs_add(&ours, daemon_stop(&daemon));
        runs_add(&theirs,
                 peer_measure(ARGS(city_file("city.gr"), city_file("few-pairs")), last_sum()));
    }
    REPORT("from start to ready, reading the file included", UNIT_SECONDS, runs_seconds(&ours),
           runs_seconds(&theirs), peer_name(), .faster = 1.25);
}

/* Writes the cells of `roadq matrix` one a line, without the header and the first column. */
static void flatten_matrix(const char *table_path, const char *answers_path) {
    FILE *table = file_open(table_path, "r");
    FILE *answers = file_open(answers_path, "w");
    char *line = NULL;
    size_t room = 0;
    for (size_t row = 0; getline(&line, &room, table) > 0; row++) {
        for (const char *cell = line; row && (cell = strchr(cell, ','));) {
            int length = (int)strcspn(++cell, ",\r\n");
            fprintf(answers, "%.*s%s\n", length, cell, length ? "" : "unreachable");
        }
    }
    free(line);
    file_close(answers);
    file_close(table);
}

static void matrix(void) {
    const char *sources = city_file("sources");
    const char *targets = city_file("targets");
    const char *table = scratch_file("table");
    struct daemon daemon = daemon_start(ARGS(city_file("city.gr")));
    struct runs ours = {0};
    struct runs theirs = {0};
    for (size_t run = 0; run < settings.runs; run++) {
        runs_add(&ours, client_run(&daemon, ARGS("matrix", sources, targets), NULL, table));
        flatten_matrix(table, scratch_file("answers"));
        answers_match_key(scratch_file("answers"), city_file("matrix.key"));
        runs_add(&theirs, peer_measure(ARGS(city_file("city.gr"), sources, targets), last_sum()));
    }
    daemon_stop(&daemon);
    REPORT("`roadq matrix`, 1,000 × 1,000", UNIT_SECONDS, runs_seconds(&ours),
           runs_seconds(&theirs), peer_name(), .faster = 10);
}

/* One request for each pair of ends, each sent when the last is answered. */
static struct usage ask_new_ends(const struct daemon *daemon) {
    char *ends = file_text(input_file(&costs_input, "ends"));
    char *limits = file_text(input_file(&costs_input, "limits"));
    FILE *answers = file_open(scratch_file("answers"), "w");
    struct connection connection = daemon_connect(daemon);
    double started = seconds_now();
    for (size_t i = 0; i < CITY_ENDS; i++) {
        const char *from = strsep(&ends, " ");
        const char *params = format("\"from\":%s,\"to\":%s,", from, strsep(&ends, "\n"));
        WRITE_LINE(answers, connection_ask(&connection, "closure", params, strsep(&limits, "\n")));
    }
    struct usage usage = {.seconds = seconds_now() - started};
    connection_close(&connection);
    file_close(answers);
    answers_match_key(scratch_file("answers"), input_file(&costs_input, "limits.key"));
    return usage;
}

static void new_ends(void) {
    const char *ends = input_file(&costs_input, "ends");
    struct daemon daemon = daemon_start(ARGS(input_file(&costs_input, "city.csv")));
    struct runs ours = {0};
    struct runs theirs = {0};
    for (size_t run = 0; run < settings.runs; run++) {
        /* A reload empties the cache, so the same ends are new again. */
        if (run)
            client_run(&daemon, ARGS("reload"), NULL, NULL);
        runs_add(&ours, ask_new_ends(&daemon));
        client_run(&daemon, ARGS("route"), ends, scratch_file("answers"));
        runs_add(&theirs, peer_measure(ARGS(city_file("city.gr"), ends), last_sum()));
    }
    daemon_stop(&daemon);
    REPORT("`closure` for a new pair of ends", UNIT_SECONDS, runs_seconds(&ours) / CITY_ENDS,
           runs_seconds(&theirs) / CITY_ENDS, peer_name(), .faster = 3);
}

static void curfew(void) {
    const char *file = input_file(&windows_input, "city.csv");
    const char *trips = input_file(&windows_input, "trips");
    struct daemon indexed = daemon_start(ARGS(file));
    struct daemon plain = daemon_start_plain(file);
    struct runs ours = {0};
    struct runs theirs = {0};
    for (size_t run = 0; run < settings.runs; run++) {
        runs_add(&ours, client_ask(&indexed, "curfew", trips, format("%s.key", trips)));
        runs_add(&theirs, client_run(&plain, ARGS("curfew"), trips, scratch_file("plain")));
        answers_match_file(scratch_file("answers"), scratch_file("plain"), "its plain search");
    }
    daemon_stop(&plain);
    daemon_stop(&indexed);
    REPORT("each `curfew` query, with windows on one road in fifty", UNIT_SECONDS,
           runs_seconds(&ours) / CITY_TRIPS, runs_seconds(&theirs) / CITY_TRIPS,
           "roadq's plain search", .faster = 10);
}

static struct usage reload_as(const struct daemon *daemon, const struct input *input) {
    process_run(ARGS("cat"), input_file(input, "city.gr"), scratch_file("city.gr"));
    struct usage usage = client_run(daemon, ARGS("reload"), NULL, NULL);
    ask_pairs(daemon, input, "few-pairs");
    return usage;
}

static struct daemon start_on_copy(void) {
    process_run(ARGS("cat"), city_file("city.gr"), scratch_file("city.gr"));
    return daemon_start(ARGS(scratch_file("city.gr")));
}

static void reload(void) {
    struct runs reloads = {0};
    struct runs starts = {0};
    for (size_t run = 0; run < settings.runs; run++) {
        struct daemon daemon = start_on_copy();
        runs_add(&reloads, reload_as(&daemon, &reweighted_input));
        runs_add(&starts, daemon_stop(&daemon));
    }
    REPORT("a reload with new weights", UNIT_SECONDS, runs_seconds(&reloads), runs_seconds(&starts),
           "the first start", .faster = 3);
    REPORT("the daemon's peak memory", UNIT_BYTES, runs_bytes(&starts));
}

/* Each finds the memory that the one before gave up, and so leaves out what the machine takes to
 * supply it anew. */
static void reloads_in_a_row(void) {
    struct daemon daemon = start_on_copy();
    struct runs changed = {0};
    struct runs unchanged = {0};
    reload_as(&daemon, &reweighted_input);
    for (size_t run = 0; run < settings.runs; run++)
        runs_add(&changed, reload_as(&daemon, run % 2 ? &reweighted_input : &city_input));
    reload_as(&daemon, &city_input);
    for (size_t run = 0; run < settings.runs; run++)
        runs_add(&unchanged, reload_as(&daemon, &city_input));
    double start = daemon_stop(&daemon).seconds;
    REPORT("new weights, straight after another reload", UNIT_SECONDS, runs_seconds(&changed),
           start, "one first start");
    REPORT("the same weights", UNIT_SECONDS, runs_seconds(&unchanged), start, "one first start");
}

static void report_survey(const char *what, const struct daemon *daemon, double pair_seconds) {
    struct usage usage = daemon_stop(daemon);
    REPORT(format("%s: from start to ready, once", what), UNIT_SECONDS, usage.seconds);
    REPORT("the daemon's peak memory", UNIT_BYTES, usage.bytes);
    REPORT("each pair through `roadq route`", UNIT_SECONDS, pair_seconds);
}

/* Where the planner found no room for labels, millions of pairs would take minutes. */
static bool affords_millions(struct usage few_pairs) {
    return few_pairs.seconds / CITY_FEW_PAIRS < 20e-6;
}

static void survey(const char *what, const struct input *input, const char *name) {
    struct daemon daemon = daemon_start(ARGS(input_file(input, name)));
    bool fast = affords_millions(ask_pairs(&daemon, input, "few-pairs"));
    struct runs runs = {0};
    for (size_t run = 0; run < settings.runs; run++)
        runs_add(&runs, ask_pairs(&daemon, input, fast ? "pairs" : "few-pairs"));
    report_survey(what, &daemon, runs_seconds(&runs) / (fast ? CITY_PAIRS : CITY_FEW_PAIRS));
}

static void directed(void) {
    survey("the city with one-way streets and six decimals", &directed_input, "city.csv");
}

static void tiled(void) {
    survey("ten copies of the city, joined", &tiled_input, "city.gr");
}

/* The benchmark cannot read every table that roadq can, so roadq's plain search is the check. */
static void own_city(void) {
    if (!settings.city_csv) {
        report_note("a table of your own", "`--city-csv` not given");
        return;
    }
    const char *queries = scratch_file("queries");
    struct daemon daemon = daemon_start(ARGS(settings.city_csv));
    struct daemon plain = daemon_start_plain(settings.city_csv);
    client_run(&daemon, ARGS("sample", "route", format("%d", CITY_FEW_PAIRS)), NULL, queries);
    struct usage few = client_run(&daemon, ARGS("route"), queries, scratch_file("answers"));
    client_run(&plain, ARGS("route"), queries, scratch_file("plain"));
    answers_match_file(scratch_file("answers"), scratch_file("plain"), "its plain search");
    daemon_stop(&plain);

    int count = affords_millions(few) ? CITY_PAIRS : CITY_FEW_PAIRS;
    client_run(&daemon, ARGS("sample", "route", format("%d", count)), NULL, queries);
    /* Afresh, so that the memory which the sample took is not counted. */
    daemon_stop(&daemon);
    daemon = daemon_start(ARGS(settings.city_csv));
    struct runs runs = {0};
    for (size_t run = 0; run < settings.runs; run++)
        runs_add(&runs, client_run(&daemon, ARGS("route"), queries, scratch_file("answers")));
    report_survey(basename(settings.city_csv), &daemon, runs_seconds(&runs) / count);
}

static const struct row rows[] = {
    {"pairs", pairs, "pairs", {&city_input}},
    {"ready", ready, "build", {&city_input}},
    {"matrix", matrix, "matrix", {&city_input}},
    {"new-ends", new_ends, "searches", {&city_input, &costs_input}},
    {"curfew", curfew, NULL, {&windows_input}},
    {"reload", reload, NULL, {&city_input, &reweighted_input}},
    {"reloads", reloads_in_a_row, NULL, {&city_input, &reweighted_input}},
    {"directed", directed, NULL, {&directed_input}},
    {"tiled", tiled, NULL, {&tiled_input}},
    {"own-city", own_city, NULL, {NULL}},
};

const struct suite city_suite = {"city", "A city", rows, COUNT_OF(rows)};
