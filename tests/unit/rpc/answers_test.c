/* All five methods, from request to reply, against the references. */
#include "server/base/log.h"
#include "server/base/random.h"
#include "tests/reference/distances.h"
#include "tests/reference/questions.h"
#include "tests/reference/trips.h"
#include "tests/support/random_graph.h"
#include "tests/support/serving.h"

#include <inttypes.h>

enum { NODES_MAX = 64 };

#define EXACT "'numbers':'string',"

static const cJSON *answers(void) {
    assert_null(cJSON_GetObjectItem(serving_result(), "errors"));
    return cJSON_GetObjectItem(serving_result(), "answers");
}

static int64_t answer(void) {
    return quoted_number(answers()->child, 0);
}

static void check_routes(const struct graph *graph, struct node_pair ends) {
    static const char *const ways[][2] = {[COLUMN_LENGTH] = {"route", ""},
                                          [COLUMN_TIME] = {"route", "'by':'time',"},
                                          [COLUMN_HEAT] = {"heat", ""}};
    int64_t distances[NODES_MAX];
    for (enum column weight = 0; weight < WEIGHT_COUNT; weight++) {
        reference_distances(graph, weight, ends.from, FORWARD, distances);
        serving_call(ways[weight][0], EXACT "%s'queries':[[%u,%u]]", ways[weight][1], ends.from + 1,
                     ends.to + 1);
        assert_int_equal(answer(), answer_of_distance(distances[ends.to]));
        serving_call(ways[weight][0], EXACT "%s'sources':[%u],'targets':[%u,1]", ways[weight][1],
                     ends.from + 1, ends.to + 1);
        const cJSON *row = answers()->child;
        assert_int_equal(quoted_number(row->child, 0), answer_of_distance(distances[ends.to]));
        assert_int_equal(quoted_number(row->child->next, 0), answer_of_distance(distances[0]));
    }
}

static int64_t ask_between(const char *method, const char *more, struct node_pair ends,
                           int64_t value) {
    serving_call(method, EXACT "%s'from':%u,'to':%u,'queries':[%" PRId64 "]", more, ends.from + 1,
                 ends.to + 1, value);
    return answer();
}

static void check_closure(const struct graph *graph, struct node_pair ends, uint64_t *seed) {
    bool by_time = random_next(seed) % 2;
    int64_t *walks =
        reference_walks(graph, by_time ? COLUMN_TIME : COLUMN_LENGTH, ends.from, ends.to);
    int64_t limit = graph->roads.count ? walks[random_next(seed) % graph->roads.count] : 0;
    int64_t cost = reference_closure(graph, walks, limit);
    assert_int_equal(ask_between("closure", by_time ? "'by':'time'," : "", ends, limit), cost);
    int64_t reach = ask_between(
        "closure", by_time ? "'by':'time','given':'budget'," : "'given':'budget',", ends, cost);
    assert_int_equal(reach == ANSWER_NONE, cost == 0);
    assert_int_equal(reference_closure(graph, walks, reach), cost);
    assert_true(cost == 0 || reference_closure(graph, walks, reach - 1) < cost);
    free(walks);
}

static void check_upgrade(const struct graph *graph, struct node_pair ends, uint64_t *seed) {
    int64_t k = random_between(seed, 0, serving.catalog->graphs->ceiling.largest_k);
    int64_t time = answer_of_distance(reference_upgrade(graph, ends.from, ends.to, k));
    assert_int_equal(ask_between("upgrade", "", ends, k), time);
    int64_t fewest = ask_between("upgrade", "'given':'time',", ends, time < 0 ? INT64_MAX : time);
    assert_int_equal(fewest == ANSWER_NONE, time == ANSWER_NONE);
    assert_true(fewest < 0 || reference_upgrade(graph, ends.from, ends.to, fewest) == time);
    assert_true(fewest <= 0 || reference_upgrade(graph, ends.from, ends.to, fewest - 1) > time);
}

static void check_curfew(const struct graph *graph, struct node_pair ends, uint64_t *seed) {
    struct trip trip = {ends.from, ends.to, random_between(seed, 0, graph->day - 1)};
    int64_t duration = answer_of_distance(reference_trip(graph, trip));
    serving_call("curfew", EXACT "'queries':[[%u,%u,%" PRId64 "]]", ends.from + 1, ends.to + 1,
                 trip.time);
    assert_int_equal(answer(), duration);
    serving_call("curfew", EXACT "'given':'arrival','queries':[[%u,%u,%" PRId64 "]]", ends.from + 1,
                 ends.to + 1, trip.time);
    assert_true(duration < 0 ? answer() < 0 : reference_is_latest_departure(graph, trip, answer()));
}

static void check_graphs(size_t budget) {
    log_direct(false, -1);
    memory_set_budget(budget);
    for (uint64_t index = 0; index < 150; index++) {
        struct graph varied = varied_graph(index);
        /* Random gains leave room for no upgrade at all. */
        for (uint32_t road = 0; index % 4 && road < varied.roads.count; road++) {
            int64_t both_ways[] = {leg_weight(&varied, COLUMN_TIME, 2 * road),
                                   leg_weight(&varied, COLUMN_TIME, 2 * road + 1)};
            varied.values[COLUMN_UPGRADE_GAIN][road] %=
                both_ways[both_ways[1] < both_ways[0]] / 4 + 1;
        }
        serving_start_on_graph(varied, FORMAT_CSV);
        const struct graph *graph = &serving.catalog->graphs->graph;
        uint64_t seed = index;
        assert_contains(serving_call("curfew", "'queries':[[0,0,0]]"), "unknown_node");
        for (int round = 0; round < 3 && graph->nodes.count > 0; round++) {
            assert_true(graph->nodes.count <= NODES_MAX);
            struct node_pair ends = {(uint32_t)(random_next(&seed) % graph->nodes.count),
                                     (uint32_t)(random_next(&seed) % graph->nodes.count)};
            check_routes(graph, ends);
            check_closure(graph, ends, &seed);
            check_upgrade(graph, ends, &seed);
            check_curfew(graph, ends, &seed);
        }
    }
    serving_stop();
}

TEST(every_method_agrees_with_its_reference_with_indexes) {
    check_graphs(SIZE_MAX);
}

TEST(every_method_agrees_with_its_reference_with_no_memory_for_indexes) {
    check_graphs(1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_method_agrees_with_its_reference_with_indexes),
        cmocka_unit_test(every_method_agrees_with_its_reference_with_no_memory_for_indexes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
