#include "server/base/memory.h"
#include "server/base/random.h"
#include "server/engines/curfew_tables.h"
#include "tests/reference/trips.h"
#include "tests/support/check.h"
#include "tests/support/random_graph.h"

static void check_trip(const struct graph *graph, const struct curfew_tables *tables,
                       struct trip trip) {
    struct node_pair pair = {trip.from, trip.to};
    int64_t expected = answer_of_distance(reference_trip(graph, trip));
    int64_t duration;
    curfew_tables_answer(tables, GIVEN_DEPARTURE, &pair, &trip.time, 1, &duration);
    assert_int_equal(duration, expected);
    curfew_tables_answer(tables, GIVEN_ARRIVAL, &pair, &trip.time, 1, &duration);
    assert_int_equal(duration == ANSWER_NONE, expected == ANSWER_NONE);
    assert_true(duration == ANSWER_NONE || reference_is_latest_departure(graph, trip, duration));
}

static struct graph closing_graph(uint64_t seed, uint32_t nodes, uint32_t roads, int64_t day) {
    struct graph graph = random_graph(seed, (struct random_graph_options){
                                                .nodes = nodes,
                                                .roads = roads,
                                                .shape = seed % 3 ? SHAPE_RANDOM : SHAPE_CHAIN,
                                                .windows = WINDOWS_CLOSING,
                                                .day = day,
                                                .most_value = day / (int64_t)(1 + seed % 8) + 1,
                                                .backward_weights = seed % 5 == 0,
                                            });
    if (roads > 0 && seed % 4 == 0)
        graph.values[COLUMN_TIME][0] = day;
    return graph;
}

TEST(every_trip_of_small_graphs_agrees_with_the_reference) {
    for (uint64_t seed = 0; seed < 250; seed++) {
        uint32_t nodes = 1 + (uint32_t)seed % 7;
        struct graph graph =
            closing_graph(seed, nodes, (uint32_t)seed % 19, 2 + (int64_t)seed % 23);
        struct curfew_tables tables;
        assert_null(curfew_tables_init(&tables, &graph));
        for (uint32_t pair = 0; pair < nodes * nodes; pair++)
            for (int64_t time = 0; time <= graph.day; time++)
                check_trip(&graph, &tables, (struct trip){pair / nodes, pair % nodes, time});
        curfew_tables_finish(&tables);
        graph_finish(&graph);
    }
}

TEST(the_edges_of_pieces_are_right_in_larger_graphs_with_huge_days) {
    for (uint64_t seed = 0; seed < 24; seed++) {
        uint32_t nodes = 30 + 5 * (uint32_t)seed;
        struct graph graph =
            closing_graph(seed, nodes, nodes * (2 + (uint32_t)seed % 7), 1000000000000000);
        struct curfew_tables tables;
        assert_null(curfew_tables_init(&tables, &graph));
        uint64_t draws = seed;
        for (int round = 0; round < 40; round++) {
            uint32_t pair = (uint32_t)random_between(&draws, 0, nodes * nodes - 1);
            int64_t piece = random_between(&draws, tables.first[pair], tables.first[pair + 1] - 1);
            int64_t edges[] = {tables.starts[piece], tables.arrivals[piece] % graph.day};
            for (size_t i = 0; i < 4; i++)
                check_trip(&graph, &tables,
                           (struct trip){pair / nodes, pair % nodes,
                                         edges[i / 2] - (i % 2 && edges[i / 2] > 0)});
        }
        curfew_tables_finish(&tables);
        graph_finish(&graph);
    }
}

static void check_skipped(struct graph graph, const char *reason) {
    struct curfew_tables tables;
    const char *why = curfew_tables_init(&tables, &graph);
    assert_non_null(why);
    assert_contains(why, reason);
    assert_null(tables.first);
    assert_int_equal(memory_used(MEMORY_INDEX), 0);
    graph_finish(&graph);
}

TEST(tables_that_would_be_wrong_or_too_large_are_skipped_with_the_reason) {
    struct graph late = closing_graph(1, 5, 9, 100);
    late.values[COLUMN_OPENS][8] = 1;
    check_skipped(late, "opens at 0");
    struct graph all_day = closing_graph(1, 5, 9, 100);
    all_day.values[COLUMN_CLOSES][8] = 100;
    check_skipped(all_day, "before midnight");
    check_skipped(closing_graph(1, 513, 600, 100), "512 nodes");
    memory_set_budget(100000);
    check_skipped(closing_graph(1, 90, 600, 100000), "--memory");
    memory_set_budget(SIZE_MAX);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_trip_of_small_graphs_agrees_with_the_reference),
        cmocka_unit_test(the_edges_of_pieces_are_right_in_larger_graphs_with_huge_days),
        cmocka_unit_test(tables_that_would_be_wrong_or_too_large_are_skipped_with_the_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
