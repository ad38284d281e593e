#include "server/base/macros.h"
#include "server/base/memory.h"
#include "server/base/parallel.h"
#include "server/paths/labels.h"
#include "tests/support/check.h"
#include "tests/support/random_graph.h"
#include "tests/unit/paths/answers.h"

static struct graph town(uint64_t seed, struct random_graph_options options) {
    options.nodes = 4500;
    options.roads = 12000;
    options.shape = SHAPE_GRID;
    return random_graph(seed, options);
}

TEST(every_level_is_right_on_degenerate_graphs) {
    for (size_t i = 0; i < degenerate_graph_count(); i++)
        check_levels(degenerate_graph(i), INDEX_SEARCH, UINT32_MAX, 100);
}

TEST(every_level_is_right_on_small_random_graphs) {
    for (size_t i = 0; i < 150; i++)
        check_levels(varied_graph(degenerate_graph_count() + i), INDEX_SEARCH, 2, 30);
}

TEST(every_level_is_right_on_towns_built_by_several_threads) {
    const struct random_graph_options kinds[] = {
        {.most_value = 1000, .all_two_way = true},
        {.most_value = 2, .components = 3, .backward_weights = true},
        {.most_value = 100000000000000},
        {.most_value = 60000000, .all_two_way = true},
        {.all_zero = true},
    };
    size_t threads = parallel_threads();
    parallel_set_threads(4);
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        check_levels(town(i, kinds[i]), INDEX_HIERARCHY, 1, 1);
    parallel_set_threads(threads);
}

TEST(every_level_is_right_on_a_graph_with_large_separators) {
    struct random_graph_options options = {.nodes = 400, .roads = 2000, .most_value = 1000};
    check_levels(random_graph(1, options), INDEX_SEARCH, 3, 5);
}

TEST(the_portable_kernels_give_the_same_answers) {
    cpu_limit_level(CPU_PORTABLE);
    check_levels(town(1, (struct random_graph_options){.most_value = 1000}), INDEX_LABELS, 1, 0);
    check_levels(town(2, (struct random_graph_options){.most_value = INT64_C(1) << 40}),
                 INDEX_LABELS, 1, 0);
    cpu_limit_level(CPU_AVX2);
}

static struct graph chain(uint32_t nodes, int64_t weight) {
    struct random_graph_options options = {.nodes = nodes,
                                           .roads = nodes - 1,
                                           .shape = SHAPE_CHAIN,
                                           .all_two_way = true,
                                           .least_value = weight,
                                           .most_value = weight};
    return random_graph(0, options);
}

static bool has_wide_labels(struct graph graph) {
    struct network network;
    network_init_at(&network, &graph, INDEX_LABELS, NULL);
    const struct router *router = &network.routers[COLUMN_LENGTH];
    assert_non_null(router->labels);
    bool wide = router->labels->wide;
    check_router(router, UINT32_MAX);
    network_finish(&network);
    graph_finish(&graph);
    return wide;
}

TEST(labels_are_narrow_until_an_entry_reaches_the_limit) {
    assert_false(has_wide_labels(chain(3, NARROW_LIMIT - 1)));
    assert_true(has_wide_labels(chain(3, NARROW_LIMIT)));
    /* Here no shortcut reaches it, but a road and a shortcut together do. */
    assert_false(has_wide_labels(chain(5, NARROW_LIMIT / 3 - 1)));
    assert_true(has_wide_labels(chain(5, NARROW_LIMIT / 3)));
}

TEST(the_longest_paths_that_a_file_may_have_are_exact) {
    check_levels(chain(41, (DISTANCE_NONE - 1) / 81), INDEX_SEARCH, UINT32_MAX, 10);
}

TEST(a_row_is_the_same_when_its_tiles_do_not_fit) {
    struct graph graph = town(7, (struct random_graph_options){.most_value = 1000});
    uint32_t count = graph.nodes.count;
    struct network network;
    network_init_at(&network, &graph, INDEX_LABELS, NULL);
    const struct router *router = &network.routers[COLUMN_HEAT];
    uint32_t *nodes = test_calloc(count + 1, sizeof *nodes);
    int64_t *row = test_calloc(count + 1, sizeof *row);
    int64_t *expected = test_calloc(count + 1, sizeof *expected);
    for (uint32_t node = 0; node <= count; node++)
        nodes[node] = node < count ? node : ID_NONE;
    expected[count] = DISTANCE_NONE;
    search_plainly(router, 2000, FORWARD, expected);
    struct path_scratch *scratch = path_scratch_create();
    const size_t budgets[] = {memory_used(MEMORY_INDEX) + 8 * (size_t)count, SIZE_MAX};
    for (size_t i = 0; i < COUNT_OF(budgets); i++) {
        memory_set_budget(budgets[i]);
        struct router_targets *targets = router_targets_create(router, nodes, count + 1);
        assert_non_null(targets);
        assert_int_equal(memory_used(MEMORY_BUFFER) > 8 * (size_t)count, budgets[i] == SIZE_MAX);
        memset(row, 0, (count + 1) * sizeof *row);
        assert_true(router_row(router, scratch, targets, 2000, row));
        assert_memory_equal(row, expected, (count + 1) * sizeof *row);
        router_targets_destroy(targets);
    }
    path_scratch_destroy(scratch);
    test_free(nodes);
    test_free(row);
    test_free(expected);
    network_finish(&network);
    graph_finish(&graph);
}

TEST(each_level_promises_cheaper_pairs_than_the_one_below) {
    struct graph graph = town(8, (struct random_graph_options){0});
    int64_t dearer = INT64_MAX;
    for (enum index_level level = INDEX_SEARCH; level <= INDEX_LABELS; level++) {
        struct network network;
        network_init_at(&network, &graph, level, NULL);
        struct router_costs costs = router_costs(&network.routers[COLUMN_TIME]);
        assert_in_range(costs.pair, costs.row_cell + 1, dearer - 1);
        dearer = costs.pair;
        network_finish(&network);
    }
    graph_finish(&graph);
}

TEST(a_search_forgets_its_visits_when_its_stamps_run_out) {
    struct search search = {0};
    assert_true(search_start_at(&search, 2, 1));
    search.stamp = UINT32_MAX;
    search_visit(&search, 0, 5, LEG_NONE);
    assert_true(search_restart(&search, 2));
    assert_false(search_has_seen(&search, 0));
    assert_false(search_has_seen(&search, 1));
    search_finish(&search);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_level_is_right_on_degenerate_graphs),
        cmocka_unit_test(every_level_is_right_on_small_random_graphs),
        cmocka_unit_test(every_level_is_right_on_towns_built_by_several_threads),
        cmocka_unit_test(every_level_is_right_on_a_graph_with_large_separators),
        cmocka_unit_test(the_portable_kernels_give_the_same_answers),
        cmocka_unit_test(labels_are_narrow_until_an_entry_reaches_the_limit),
        cmocka_unit_test(the_longest_paths_that_a_file_may_have_are_exact),
        cmocka_unit_test(a_row_is_the_same_when_its_tiles_do_not_fit),
        cmocka_unit_test(each_level_promises_cheaper_pairs_than_the_one_below),
        cmocka_unit_test(a_search_forgets_its_visits_when_its_stamps_run_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
