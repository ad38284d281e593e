/* Every explanation is replayed on its graph. Nodes and roads are named from 1. */
#include "server/base/log.h"
#include "server/base/random.h"
#include "tests/reference/questions.h"
#include "tests/reference/trips.h"
#include "tests/support/files.h"
#include "tests/support/random_graph.h"
#include "tests/support/serving.h"

#include <inttypes.h>

#define EXPLAINED "'numbers':'string','explain':true,"

enum { LEGS_MAX = 4096 };

struct replay {
    int64_t answer;
    const cJSON *detail;
    uint32_t legs[LEGS_MAX];
    size_t leg_count;
    int64_t sums[WEIGHT_COUNT];
};

static size_t legs_replayed;

static uint32_t position_of(const cJSON *id) {
    assert_non_null(id);
    return (uint32_t)quoted_number(id, 0) - 1;
}

static bool read_reply(struct replay *replay) {
    replay->answer = quoted_number(cJSON_GetObjectItem(serving_result(), "answers")->child, 0);
    replay->detail = cJSON_GetObjectItem(serving_result(), "details")->child;
    assert_int_equal(cJSON_IsNull(replay->detail), replay->answer == ANSWER_NONE);
    return replay->answer != ANSWER_NONE;
}

/* False where there is no answer. */
static bool replay_route(const struct graph *graph, struct node_pair ends, struct replay *replay) {
    *replay = (struct replay){0};
    if (!read_reply(replay))
        return false;
    const cJSON *node = cJSON_GetObjectItem(replay->detail, "nodes")->child;
    assert_int_equal(position_of(node), ends.from);
    for (const cJSON *road = cJSON_GetObjectItem(replay->detail, "roads")->child; road;
         road = road->next) {
        assert_true(position_of(road) < graph->roads.count && replay->leg_count < LEGS_MAX);
        uint32_t leg =
            leg_of(position_of(road), graph->from[position_of(road)] != position_of(node));
        assert_true(leg_exists(graph, leg));
        assert_int_equal(leg_tail(graph, leg), position_of(node));
        node = node->next;
        assert_int_equal(leg_head(graph, leg), position_of(node));
        replay->legs[replay->leg_count++] = leg;
        for (enum column weight = 0; weight < WEIGHT_COUNT; weight++)
            replay->sums[weight] += leg_weight(graph, weight, leg);
    }
    assert_int_equal(position_of(node), ends.to);
    assert_null(node->next);
    assert_int_equal(quoted_number(cJSON_GetObjectItem(replay->detail, "length"), 0),
                     replay->sums[COLUMN_LENGTH]);
    assert_int_equal(quoted_number(cJSON_GetObjectItem(replay->detail, "time"), 0),
                     replay->sums[COLUMN_TIME]);
    legs_replayed += replay->leg_count;
    return true;
}

/* Asks twice, since `explain` must not change the answer. */
static void ask(const char *method, const char *given, struct node_pair ends, int64_t value) {
    int64_t answers[2];
    for (size_t explained = 0; explained < 2; explained++) {
        const char *start = explained ? EXPLAINED : "'numbers':'string',";
        if (strcmp(method, "closure") == 0 || strcmp(method, "upgrade") == 0)
            serving_call(method, "%s%s'from':%u,'to':%u,'queries':[%" PRId64 "]", start, given,
                         ends.from + 1, ends.to + 1, value);
        else if (strcmp(method, "curfew") == 0)
            serving_call(method, "%s%s'queries':[[%u,%u,%" PRId64 "]]", start, given, ends.from + 1,
                         ends.to + 1, value);
        else
            serving_call(method, "%s%s'queries':[[%u,%u]]", start, given, ends.from + 1,
                         ends.to + 1);
        answers[explained] =
            quoted_number(cJSON_GetObjectItem(serving_result(), "answers")->child, 0);
    }
    assert_int_equal(answers[0], answers[1]);
}

static void check_routes(const struct graph *graph, struct node_pair ends, struct replay *replay) {
    for (enum column weight = 0; weight < WEIGHT_COUNT; weight++) {
        ask(weight == COLUMN_HEAT ? "heat" : "route", weight == COLUMN_TIME ? "'by':'time'," : "",
            ends, 0);
        if (replay_route(graph, ends, replay))
            assert_int_equal(replay->sums[weight], replay->answer);
    }
}

static void check_trip(const struct graph *graph, struct node_pair ends, int64_t time,
                       bool is_arrival, struct replay *replay) {
    ask("curfew", is_arrival ? "'given':'arrival'," : "", ends, time);
    if (!replay_route(graph, ends, replay))
        return;
    int64_t now = is_arrival ? time - replay->answer : time;
    const cJSON *depart = cJSON_GetObjectItem(replay->detail, "departs")->child;
    for (size_t i = 0; i < replay->leg_count; i++, depart = depart->next) {
        assert_non_null(depart);
        int64_t entry = quoted_number(depart, 0);
        assert_true(entry >= now);
        now = entry + leg_weight(graph, COLUMN_TIME, replay->legs[i]);
        assert_int_equal(reference_crossing(graph, replay->legs[i], entry), now);
    }
    assert_null(depart);
    assert_true(is_arrival ? now <= time : now == time + replay->answer);
}

static void check_upgrade(const struct graph *graph, struct node_pair ends, int64_t k,
                          struct replay *replay) {
    ask("upgrade", "", ends, k);
    for (int backwards = 0; backwards < 2 && replay_route(graph, ends, replay); backwards++) {
        const cJSON *upgraded = cJSON_GetObjectItem(replay->detail, "upgraded");
        int64_t time = replay->sums[COLUMN_TIME];
        for (size_t i = 0; !cJSON_IsNull(upgraded) && i < replay->leg_count; i++)
            if (leg_road(replay->legs[i]) == position_of(upgraded))
                time -= (backwards ? replay->answer : k) *
                        graph->values[COLUMN_UPGRADE_GAIN][position_of(upgraded)];
        assert_int_equal(cJSON_IsNull(upgraded), time == replay->sums[COLUMN_TIME]);
        ask("upgrade", "", ends, k);
        assert_true(read_reply(replay) && replay->answer == time);
        ask("upgrade", "'given':'time',", ends, time);
    }
}

static void check_closed_roads(const struct graph *graph, const int64_t *walks, int64_t limit,
                               const cJSON *detail) {
    size_t expected = 0;
    for (uint32_t road = 0; road < graph->roads.count; road++)
        expected += walks[road] <= limit && walks[road] != DISTANCE_NONE;
    int64_t last_walk = 0;
    bool *seen = calloc(graph->roads.count + 1, sizeof *seen);
    assert_non_null(seen);
    for (const cJSON *item = cJSON_GetObjectItem(detail, "roads")->child; item; item = item->next) {
        uint32_t road = position_of(item);
        assert_true(road < graph->roads.count && !seen[road]);
        assert_in_range(walks[road], last_walk, limit);
        last_walk = walks[road];
        seen[road] = true;
        expected--;
    }
    assert_int_equal(expected, 0);
    free(seen);
}

static void check_closure(const struct graph *graph, struct node_pair ends, uint64_t *seed,
                          struct replay *replay) {
    int64_t *walks = reference_walks(graph, COLUMN_LENGTH, ends.from, ends.to);
    int64_t limit = graph->roads.count ? walks[random_next(seed) % graph->roads.count] : 0;
    ask("closure", "", ends, limit);
    assert_true(read_reply(replay));
    check_closed_roads(graph, walks, limit, replay->detail);
    ask("closure", "'given':'budget',", ends, replay->answer);
    if (read_reply(replay))
        check_closed_roads(graph, walks, replay->answer, replay->detail);
    free(walks);
}

static void check_graph(struct graph given, uint64_t seed, int rounds) {
    static struct replay replay;
    log_direct(false, -1);
    for (uint32_t road = 0; road < given.roads.count; road++)
        given.values[COLUMN_UPGRADE_GAIN][road] %= given.values[COLUMN_TIME][road] / 4 + 1;
    serving_start_on_graph(given, FORMAT_CSV);
    const struct served_graph *served = serving.catalog->graphs;
    const struct graph *graph = &served->graph;
    for (int round = 0; round < rounds && graph->nodes.count > 0; round++) {
        struct node_pair ends = {(uint32_t)(random_next(&seed) % graph->nodes.count),
                                 (uint32_t)(random_next(&seed) % graph->nodes.count)};
        check_routes(graph, ends, &replay);
        check_trip(graph, ends, random_between(&seed, 0, graph->day - 1), false, &replay);
        check_trip(graph, ends, random_between(&seed, 0, graph->day - 1), true, &replay);
        check_upgrade(graph, ends, random_between(&seed, 0, served->ceiling.largest_k), &replay);
        check_closure(graph, ends, &seed, &replay);
    }
    serving_stop();
}

TEST(explanations_hold_on_random_networks_whichever_index_answers) {
    for (uint64_t index = 0; index < 300; index++) {
        memory_set_budget(index % 3 ? SIZE_MAX : 60000);
        check_graph(varied_graph(index), index, 3);
    }
    memory_set_budget(SIZE_MAX);
    assert_true(legs_replayed > 5000);
}

/* Rome's streets and lengths, with the other columns drawn at random. */
TEST(explanations_hold_on_rome) {
    serving_start_on_file(data_path_or_skip("networks/rome.gr"));
    const struct graph *rome = &serving.catalog->graphs->graph;
    struct graph graph = random_graph(1, (struct random_graph_options){.nodes = rome->nodes.count,
                                                                       .roads = rome->roads.count,
                                                                       .windows = WINDOWS_ANY,
                                                                       .window_one_in = 10,
                                                                       .day = 86400,
                                                                       .most_value = 600});
    memcpy(graph.from, rome->from, rome->roads.count * sizeof *rome->from);
    memcpy(graph.to, rome->to, rome->roads.count * sizeof *rome->to);
    memcpy(graph.ways, rome->ways, rome->roads.count);
    memcpy(graph.values[COLUMN_LENGTH], rome->values[COLUMN_LENGTH],
           rome->roads.count * sizeof(int64_t));
    legs_replayed = 0;
    check_graph(graph, 1, 25);
    assert_true(legs_replayed > 5000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(explanations_hold_on_random_networks_whichever_index_answers),
        cmocka_unit_test(explanations_hold_on_rome),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
