#include "server/base/macros.h"
#include "server/paths/scratch.h"
#include "tests/support/check.h"
#include "tests/support/random_graph.h"
#include "tests/unit/paths/answers.h"

enum { SIDE = 100, NODES = SIDE * SIDE, GATED = 3, DAY = 1000000, FAR_CORNER = NODES - 1 };

/* A full grid that is open all day. A lane of GATED more nodes leaves its far corner. */
static struct graph grid_with_lane(int64_t most_time) {
    struct random_graph_options options = {.nodes = NODES + GATED,
                                           .roads = 2 * NODES + GATED,
                                           .all_two_way = true,
                                           .least_value = 1,
                                           .most_value = most_time,
                                           .day = DAY,
                                           .windows = WINDOWS_ANY};
    struct graph graph = random_graph(1, options);
    for (uint32_t road = 0; road < graph.roads.count; road++) {
        uint32_t node = road < 2 * NODES ? road / 2 : FAR_CORNER + road - 2 * NODES;
        uint32_t east = (node + 1) % SIDE == 0 ? node : node + 1;
        uint32_t south = node + SIDE < NODES ? node + SIDE : node;
        graph.from[road] = node;
        graph.to[road] = road >= 2 * NODES ? node + 1 : road % 2 ? east : south;
        graph.values[COLUMN_OPENS][road] = 0;
        graph.values[COLUMN_CLOSES][road] = DAY;
    }
    return graph;
}

static void set_lane_window(struct graph *graph, uint32_t step, int64_t opens, int64_t closes) {
    graph->values[COLUMN_OPENS][2 * NODES + step] = opens;
    graph->values[COLUMN_CLOSES][2 * NODES + step] = closes;
}

/* The most steps that a trip from the near corner to the lane's end takes, or the same one the
 * other way round and given its arrival. Checks both answers, and frees the graph. */
static size_t steps_to_lane(struct graph graph, enum index_level level) {
    struct network network;
    enum index_level wishes[WEIGHT_COUNT] = {[COLUMN_TIME] = level};
    assert_true(network_init(&network, &graph, wishes, NULL));
    const struct router *router = &network.routers[COLUMN_TIME];
    struct path_scratch *scratch = path_scratch_create();
    assert_non_null(scratch);
    check_trip(router, scratch, (struct trip){0, FAR_CORNER + GATED, 0}, GIVEN_DEPARTURE);
    size_t steps = scratch->steps;
    check_trip(router, scratch, (struct trip){FAR_CORNER + GATED, 0, DAY}, GIVEN_ARRIVAL);
    steps = MAX(steps, scratch->steps);
    path_scratch_destroy(scratch);
    network_finish(&network);
    graph_finish(&graph);
    return steps;
}

TEST(an_open_route_is_walked_straight_even_among_equal_ones) {
    assert_int_equal(steps_to_lane(grid_with_lane(1), INDEX_HIERARCHY), 2 * (SIDE - 1) + GATED);
}

TEST(no_search_is_made_where_the_hierarchy_knows_no_route) {
    struct graph graph = grid_with_lane(50);
    graph.ways[2 * NODES] = WAYS_NONE;
    assert_int_equal(steps_to_lane(graph, INDEX_HIERARCHY), 0);
}

TEST(a_goal_behind_a_road_longer_than_its_window_ends_the_search_early) {
    for (enum index_level level = INDEX_SEARCH; level <= INDEX_HIERARCHY; level++) {
        struct graph graph = grid_with_lane(50);
        graph.values[COLUMN_TIME][2 * NODES] = 11;
        set_lane_window(&graph, 0, 0, 10);
        assert_in_range(steps_to_lane(graph, level), 1, NODES / 5);
    }
}

TEST(a_wait_before_the_goal_does_not_search_the_whole_graph) {
    struct graph graph = grid_with_lane(50);
    for (uint32_t step = 0; step < GATED - 1; step++)
        set_lane_window(&graph, step, DAY / 3, DAY / 2);
    assert_in_range(steps_to_lane(graph, INDEX_HIERARCHY), 1, NODES / 5);
}

TEST(a_wait_that_makes_a_later_gate_close_is_counted) {
    struct graph graph = grid_with_lane(50);
    set_lane_window(&graph, 0, DAY / 2, DAY / 4 * 3);
    set_lane_window(&graph, 2, DAY / 8, DAY / 4);
    assert_true(steps_to_lane(graph, INDEX_HIERARCHY) > 0);
}

TEST(trips_that_are_long_enough_for_the_probe_are_right) {
    static const int64_t days[] = {30, 2000, 100000};
    for (uint32_t seed = 0; seed < 6; seed++) {
        struct random_graph_options options = {.nodes = 4000,
                                               .roads = 9000,
                                               .shape = SHAPE_GRID,
                                               .windows = WINDOWS_ANY,
                                               .window_one_in = seed < 3 ? 3 : 12,
                                               .day = days[seed % 3],
                                               .all_two_way = seed % 2,
                                               .backward_weights = true};
        struct graph graph = random_graph(seed, options);
        for (enum index_level level = INDEX_SEARCH; level <= INDEX_HIERARCHY; level++) {
            struct network network;
            network_init_at(&network, &graph, level, NULL);
            check_trips(&network.routers[COLUMN_TIME], level == INDEX_SEARCH ? 1 : 5);
            network_finish(&network);
        }
        graph_finish(&graph);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_open_route_is_walked_straight_even_among_equal_ones),
        cmocka_unit_test(no_search_is_made_where_the_hierarchy_knows_no_route),
        cmocka_unit_test(a_goal_behind_a_road_longer_than_its_window_ends_the_search_early),
        cmocka_unit_test(a_wait_before_the_goal_does_not_search_the_whole_graph),
        cmocka_unit_test(a_wait_that_makes_a_later_gate_close_is_counted),
        cmocka_unit_test(trips_that_are_long_enough_for_the_probe_are_right),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
