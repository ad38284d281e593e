#include "server/base/memory.h"
#include "server/paths/dijkstra.h"
#include "tests/reference/distances.h"
#include "tests/support/check.h"
#include "tests/support/random_graph.h"

/* Returns whether the search in bands had to start over, which takes a second allocation. */
static bool check_graph(struct graph graph, enum direction direction) {
    size_t size = graph.nodes.count * sizeof(int64_t);
    int64_t *expected = malloc(size);
    int64_t *distances = malloc(size);
    struct arcs arcs;
    assert_true(expected && distances && arcs_init(&arcs, &graph, COLUMN_LENGTH, direction));
    reference_distances(&graph, COLUMN_LENGTH, 0, direction, expected);
    assert_true(dijkstra_all_in_order(&arcs, 0, distances));
    assert_memory_equal(distances, expected, size);
    memory_fail_after(1);
    bool started_over = !dijkstra_all(&arcs, 0, distances);
    memory_fail_after(-1);
    assert_true(dijkstra_all(&arcs, 0, distances));
    assert_memory_equal(distances, expected, size);
    free(expected);
    free(distances);
    arcs_finish(&arcs);
    graph_finish(&graph);
    return started_over;
}

TEST(both_searches_agree_with_the_reference) {
    for (size_t i = 0; i < 1000; i++) {
        struct graph graph = varied_graph(i);
        if (graph.nodes.count > 0)
            check_graph(graph, i % 2 ? FORWARD : BACKWARD);
        else
            graph_finish(&graph);
    }
}

TEST(bands_of_many_thousands_are_taken_in_parts) {
    for (int64_t most_value = 1; most_value < 10000000; most_value *= 1000) {
        struct random_graph_options options = {
            .nodes = 40000, .roads = 160000, .most_value = most_value};
        assert_false(check_graph(random_graph(1, options), FORWARD));
    }
}

/* Each node of a chain finds a better way to one hub, whose many roads are scanned each time. */
TEST(a_graph_that_defeats_the_bands_is_searched_in_order) {
    enum { CHAIN = 500, HUB = CHAIN };
    struct graph graph =
        random_graph(1, (struct random_graph_options){
                            .nodes = 2 * CHAIN + 1, .roads = 3 * CHAIN, .all_one_way = true});
    for (uint32_t road = 0; road < graph.roads.count; road++) {
        uint32_t step = road / 3;
        uint32_t ends[][2] = {{step, (step + 1) % CHAIN}, {step, HUB}, {HUB, HUB + 1 + step}};
        graph.from[road] = ends[road % 3][0];
        graph.to[road] = ends[road % 3][1];
        graph.values[COLUMN_LENGTH][road] = road % 3 == 1 ? 10 * (CHAIN - step) : 1;
    }
    assert_true(check_graph(graph, FORWARD));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_searches_agree_with_the_reference),
        cmocka_unit_test(bands_of_many_thousands_are_taken_in_parts),
        cmocka_unit_test(a_graph_that_defeats_the_bands_is_searched_in_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
