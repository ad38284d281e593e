#include "server/base/parallel.h"
#include "server/base/random.h"
#include "server/paths/ancestry.h"
#include "server/paths/order.h"
#include "tests/support/check.h"
#include "tests/support/random_graph.h"

#include <signal.h>

enum { GRID_SIDE = 60, GRID_NODES = GRID_SIDE * GRID_SIDE };

static struct graph grid(uint32_t components) {
    struct random_graph_options options = {.nodes = GRID_NODES,
                                           .roads = 5 * GRID_NODES,
                                           .shape = SHAPE_GRID,
                                           .components = components};
    return random_graph(1, options);
}

/* Frees the graph. */
static struct tree tree_of(struct graph graph) {
    struct skeleton skeleton;
    struct tree tree;
    uint32_t *order = test_calloc(graph.nodes.count, sizeof *order);
    assert_true(skeleton_init(&skeleton, &graph));
    assert_int_equal(order_find(&skeleton, order), ORDER_FOUND);
    assert_true(tree_init(&tree, &skeleton, order));
    skeleton_finish(&skeleton);
    test_free(order);
    graph_finish(&graph);
    return tree;
}

static uint32_t height_of(struct graph graph) {
    struct tree tree = tree_of(graph);
    uint32_t height = tree.height;
    tree_finish(&tree);
    return height;
}

TEST(a_long_chain_gives_a_tree_of_logarithmic_height) {
    struct random_graph_options options = {
        .nodes = 1 << 16, .roads = (1 << 16) - 1, .shape = SHAPE_CHAIN, .all_one_way = true};
    assert_in_range(height_of(random_graph(1, options)), 17, 2 * 17);
}

TEST(a_bushy_tree_is_not_taken_for_a_graph_with_large_separators) {
    struct random_graph_options options = {.nodes = 1 << 15, .roads = 1 << 15, .all_one_way = true};
    struct graph graph = random_graph(1, options);
    for (uint32_t road = 0; road < graph.roads.count; road++) {
        graph.from[road] = road;
        graph.to[road] = road / 4;
    }
    assert_in_range(height_of(graph), 2, 16);
}

TEST(a_grid_gives_a_tree_a_few_times_as_high_as_its_side) {
    assert_in_range(height_of(grid(1)), GRID_SIDE / 2, 4 * GRID_SIDE);
}

TEST(hubs_that_touch_every_node_hide_no_separator) {
    enum { NODES = 5000, HUBS = 6 };
    struct graph graph = random_graph(
        1,
        (struct random_graph_options){.nodes = NODES, .roads = NODES * HUBS, .all_one_way = true});
    for (uint32_t road = 0; road < graph.roads.count; road++) {
        graph.from[road] = road / HUBS;
        graph.to[road] = road % HUBS;
    }
    assert_int_equal(height_of(graph), HUBS + 1);
}

struct race {
    struct skeleton skeleton;
    uint32_t orders[4][GRID_NODES];
    enum order_outcome outcomes[4];
};

static void find_order(void *context, size_t index, size_t thread) {
    (void)thread;
    struct race *race = context;
    race->outcomes[index] = order_find(&race->skeleton, race->orders[index]);
}

TEST(threads_that_order_at_once_all_get_the_same_order) {
    static struct race race;
    struct graph graph = grid(1);
    assert_true(skeleton_init(&race.skeleton, &graph));
    parallel_set_threads(COUNT_OF(race.orders));
    parallel_for(COUNT_OF(race.orders), find_order, &race);
    for (size_t i = 1; i < COUNT_OF(race.orders); i++) {
        assert_int_equal(race.outcomes[i], ORDER_FOUND);
        assert_memory_equal(race.orders[i], race.orders[0], sizeof race.orders[0]);
    }
    skeleton_finish(&race.skeleton);
    graph_finish(&graph);
}

static volatile sig_atomic_t signals_caught;

static void catch_signal(int number) {
    (void)number;
    signals_caught++;
}

TEST(a_signal_handler_outlives_metis) {
    struct sigaction before;
    assert_int_equal(sigaction(SIGTERM, &(struct sigaction){.sa_handler = catch_signal}, &before),
                     0);
    height_of(grid(1));
    raise(SIGTERM);
    raise(SIGTERM);
    assert_int_equal(signals_caught, 2);
    sigaction(SIGTERM, &before, NULL);
}

static struct lineage lineage_of(const struct tree *tree, uint32_t rank) {
    struct lineage lineages[ANCESTRY_BLOCK];
    ancestry_lineages(tree, rank / ANCESTRY_BLOCK, lineages);
    return lineages[rank % ANCESTRY_BLOCK];
}

static uint32_t shared_by_climbing(const struct tree *tree, uint32_t one, uint32_t other) {
    while (one != other && one != ID_NONE && other != ID_NONE) {
        if (one > other)
            one = tree->parent[one];
        else
            other = tree->parent[other];
    }
    return one == other ? tree->depth[one] + 1 : 0;
}

TEST(shared_ancestors_are_those_found_by_climbing) {
    struct tree tree = tree_of(grid(2));
    struct ancestry ancestry;
    assert_true(ancestry_init(&ancestry, &tree));
    uint64_t random = 1;
    for (uint32_t i = 0; i < 13 * tree.count; i++) {
        uint32_t one = i % tree.count;
        uint32_t other =
            (one + (uint32_t)random_between(&random, 0, 1 << i / tree.count)) % tree.count;
        struct lineage lineages[] = {lineage_of(&tree, one), lineage_of(&tree, other)};
        assert_int_equal(ancestry_shared(&ancestry, &lineages[i % 2], &lineages[1 - i % 2]),
                         shared_by_climbing(&tree, one, other));
    }
    ancestry_finish(&ancestry);
    tree_finish(&tree);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_long_chain_gives_a_tree_of_logarithmic_height),
        cmocka_unit_test(a_bushy_tree_is_not_taken_for_a_graph_with_large_separators),
        cmocka_unit_test(a_grid_gives_a_tree_a_few_times_as_high_as_its_side),
        cmocka_unit_test(hubs_that_touch_every_node_hide_no_separator),
        cmocka_unit_test(threads_that_order_at_once_all_get_the_same_order),
        cmocka_unit_test(a_signal_handler_outlives_metis),
        cmocka_unit_test(shared_ancestors_are_those_found_by_climbing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
