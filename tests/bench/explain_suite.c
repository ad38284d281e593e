/* Questions asked backwards, and routes with their roads. */
#include "server/base/macros.h"
#include "tests/bench/answers.h"
#include "tests/bench/city_inputs.h"
#include "tests/bench/daemon.h"
#include "tests/bench/peer.h"
#include "tests/bench/problem_inputs.h"
#include "tests/bench/report.h"
#include "tests/bench/roads.h"
#include "tests/bench/suite.h"
#include "tests/bench/util.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct question {
    const char *method;
    const char *given;
    const struct input *input;
    const char *key;
    bool asks_answers; /* the backward queries are the forward answers, not the forward queries */
    /* Whether the forward question agrees with a backward answer, and one step further does not. */
    bool (*agrees)(struct connection *connection, const int64_t *query, int64_t answer);
};

static int64_t ask_value(struct connection *connection, const char *method, int64_t value) {
    return connection_ask(connection, method, "", format("%" PRId64, value));
}

/* Each budget is the cost at some step, so it is spent exactly. A budget of 0 reaches none. */
static bool closure_agrees(struct connection *connection, const int64_t *query, int64_t limit) {
    return ask_value(connection, "closure", limit) == query[0] &&
           (query[0] ? ask_value(connection, "closure", limit - 1) < query[0] : limit == 0);
}

static bool upgrade_agrees(struct connection *connection, const int64_t *query, int64_t upgrades) {
    return ask_value(connection, "upgrade", upgrades) <= query[0] &&
           ask_value(connection, "upgrade", upgrades - 1) > query[0];
}

static bool arrives_in_time(struct connection *connection, const int64_t *query, int64_t before) {
    int64_t departure = ((query[2] - before) % ESCAPE_DAY + ESCAPE_DAY) % ESCAPE_DAY;
    const char *trip =
        format("[%" PRId64 ",%" PRId64 ",%" PRId64 "]", query[0], query[1], departure);
    return connection_ask(connection, "curfew", "", trip) <= before;
}

static bool curfew_agrees(struct connection *connection, const int64_t *query, int64_t before) {
    return arrives_in_time(connection, query, before) &&
           !arrives_in_time(connection, query, before - 1);
}

static void check_backward(const struct daemon *daemon, const struct question *question,
                           const char *queries_path, const char *answers_path) {
    enum { STRIDE = 1000 };
    FILE *queries = file_open(queries_path, "r");
    FILE *answers = file_open(answers_path, "r");
    struct connection connection = daemon_connect(daemon);
    char line[128];
    char answer[128];
    for (size_t i = 0; fgets(line, sizeof line, queries); i++) {
        if (!fgets(answer, sizeof answer, answers))
            fail("backward answer %zu is missing", i + 1);
        if (i % STRIDE)
            continue;
        int64_t query[3];
        char *rest = line;
        for (size_t field = 0; field < COUNT_OF(query); field++)
            query[field] = strtoll(rest, &rest, 10);
        if (!question->agrees(&connection, query, strtoll(answer, NULL, 10)))
            fail("wrong backward answer %zu of %s: %s", i + 1, question->method, answer);
    }
    connection_close(&connection);
    file_close(answers);
    file_close(queries);
}

static void compare_directions(const struct question *question) {
    const char *queries = input_file(question->input, "queries");
    const char *key = input_file(question->input, question->key);
    const char *backward_queries = question->asks_answers ? scratch_file("answers") : queries;
    const char *backward_answers = scratch_file("backward");
    struct daemon daemon = daemon_start(ARGS(input_file(question->input, "roads.in")));
    struct runs forwards = {0};
    struct runs backwards = {0};
    for (size_t run = 0; run < settings.runs; run++) {
        runs_add(&forwards, client_ask(&daemon, question->method, queries, key));
        runs_add(&backwards, client_run(&daemon, ARGS(question->method, "--given", question->given),
                                        backward_queries, backward_answers));
    }
    check_backward(&daemon, question, backward_queries, backward_answers);
    daemon_stop(&daemon);
    REPORT(
        format("`roadq %s --given %s`, its problem's full size", question->method, question->given),
        UNIT_SECONDS, runs_seconds(&backwards), runs_seconds(&forwards), "forward", .within = 2);
}

static void backward(void) {
    static const struct question questions[] = {
        {"closure", "budget", &gruff_input, "key", true, closure_agrees},
        {"upgrade", "time", &highway_input, "queries.key", true, upgrade_agrees},
        {"curfew", "arrival", &escape_input, "key", false, curfew_agrees},
    };
    for (size_t i = 0; i < COUNT_OF(questions); i++)
        compare_directions(&questions[i]);
}

/* Follows each route of a reply over the city: its roads join up, and add up to its answer. */
static void replay_routes(const struct roads *city, const char *text) {
    cJSON *reply = cJSON_Parse(text);
    const cJSON *result = cJSON_GetObjectItem(reply, "result");
    const cJSON *detail = cJSON_GetArrayItem(cJSON_GetObjectItem(result, "details"), 0);
    const cJSON *answer;
    cJSON_ArrayForEach(answer, cJSON_GetObjectItem(result, "answers")) {
        if (!detail)
            fail("an explained route has no details");
        const cJSON *node = cJSON_GetArrayItem(cJSON_GetObjectItem(detail, "nodes"), 0);
        const cJSON *id;
        int64_t length = 0;
        cJSON_ArrayForEach(id, cJSON_GetObjectItem(detail, "roads")) {
            size_t road = (size_t)id->valueint - 1;
            if (road >= city->count || !node || !node->next ||
                city->from[road] + 1 != node->valuedouble ||
                city->to[road] + 1 != node->next->valuedouble)
                fail("wrong route: road %d does not join its nodes", id->valueint);
            length += city->fields[LENGTH][road];
            node = node->next;
        }
        if ((double)length != answer->valuedouble)
            fail("wrong route: its roads add up to %" PRId64 ", not %.0f", length,
                 answer->valuedouble);
        detail = detail->next;
    }
    cJSON_Delete(reply);
}

static double route_seconds(const struct daemon *daemon) {
    const cJSON *methods = cJSON_GetObjectItem(daemon_result(daemon, "stats"), "methods");
    const cJSON *route = cJSON_GetObjectItem(methods, "route");
    return route ? json_number(route, ARGS("time_us")) / 1e6 : 0;
}

/* The daemon's own time for each pair of a file. One request is under way at a time, so none of it
 * is waiting. With `city`, the routes are explained and replayed. */
static struct usage time_inside(const struct daemon *daemon, const char *name, size_t count,
                                size_t batch, const struct roads *city) {
    const char *path = input_file(&city_input, name);
    FILE *pairs = file_open(path, "r");
    FILE *answers = file_open(scratch_file("answers"), "w");
    struct connection connection = daemon_connect(daemon);
    double before = route_seconds(daemon);
    for (size_t asked = 0; asked < count; asked += batch) {
        char *request = request_from_lines("route", city ? "\"explain\":true," : "", pairs, batch);
        const char *reply = connection_call(&connection, request);
        reply_write_answers(reply, answers);
        if (city)
            replay_routes(city, reply);
        free(request);
    }
    struct usage usage = {.seconds = (route_seconds(daemon) - before) / (double)count};
    connection_close(&connection);
    file_close(answers);
    file_close(pairs);
    answers_match_key(scratch_file("answers"), format("%s.key", path));
    return usage;
}

static void explained(void) {
    const char *file = input_file(&city_input, "city.gr");
    struct daemon daemon = daemon_start(ARGS("--threads", "1", file));
    struct roads city = roads_read_dimacs(file);
    struct runs plain = {0};
    struct runs ours = {0};
    struct runs theirs = {0};
    for (size_t run = 0; run < settings.runs; run++) {
        runs_add(&plain, time_inside(&daemon, "pairs", CITY_PAIRS, 10000, NULL));
        runs_add(&ours, time_inside(&daemon, "few-pairs", CITY_FEW_PAIRS, 100, &city));
        runs_add(&theirs, peer_measure(ARGS(file, input_file(&city_input, "few-pairs")),
                                       answers_sum(scratch_file("answers"))));
    }
    roads_destroy(&city);
    daemon_stop(&daemon);
    REPORT("an explained route in the city, inside the daemon, on one core", UNIT_SECONDS,
           runs_seconds(&ours), runs_seconds(&theirs) / CITY_FEW_PAIRS, peer_name(), .within = 1);
    REPORT("pairs without `explain`, likewise", UNIT_PER_SECOND, 1 / runs_seconds(&plain),
           1 / runs_seconds(&ours), "explained");
}

static const struct row rows[] = {
    {"backward", backward, NULL, {&gruff_input, &highway_input, &escape_input}},
    {"explained", explained, "paths", {&city_input}},
};

const struct suite explain_suite = {"explain", "Backward and explained answers", rows,
                                    COUNT_OF(rows)};
