#include "server/base/memory.h"
#include "server/base/parallel.h"
#include "server/base/random.h"
#include "server/engines/closure.h"
#include "tests/reference/questions.h"
#include "tests/support/check.h"
#include "tests/support/random_graph.h"

static int64_t cost_at(const struct closure *closure, int64_t limit) {
    int64_t cost;
    closure_costs(closure, &limit, 1, &cost);
    return cost;
}

static int64_t reach_of(const struct closure *closure, int64_t budget) {
    int64_t limit;
    closure_reaches(closure, &budget, 1, &limit);
    return limit;
}

/* Each step is a true rise, and no rise lies between two of them. */
static void check_steps(const struct graph *graph, const struct closure *closure,
                        const int64_t *walks) {
    struct point last = {ANSWER_NONE, 0};
    for (size_t i = 0; i < closure->step_count; i++) {
        struct point step = closure_step(closure, i);
        assert_true(step.x > last.x && step.y > last.y);
        assert_int_equal(reference_closure(graph, walks, step.x), step.y);
        assert_int_equal(reference_closure(graph, walks, step.x - 1), last.y);
        assert_int_equal(cost_at(closure, step.x), step.y);
        assert_int_equal(cost_at(closure, step.x - 1), last.y);
        assert_int_equal(reach_of(closure, step.y), step.x);
        assert_int_equal(reach_of(closure, step.y - 1), last.x);
        last = step;
    }
    assert_int_equal(reference_closure(graph, walks, INT64_MAX), last.y);
    assert_int_equal(cost_at(closure, INT64_MAX), last.y);
    assert_int_equal(reach_of(closure, INT64_MAX), last.x);
}

static void check_order(const struct graph *graph, const struct closure *closure,
                        const int64_t *walks) {
    size_t on_walks = 0;
    for (uint32_t road = 0; road < graph->roads.count; road++)
        on_walks += walks[road] != DISTANCE_NONE;
    assert_int_equal(closure_closed_count(closure, INT64_MAX), on_walks);
    for (size_t i = 0; i < on_walks; i++) {
        uint32_t road = leg_road(closure->legs[i]);
        assert_true(leg_exists(graph, closure->legs[i]));
        assert_true(closure_closed_count(closure, walks[road]) > i);
        assert_true(closure_closed_count(closure, walks[road] - 1) <= i);
        if (i > 0 && walks[leg_road(closure->legs[i - 1])] == walks[road])
            assert_true(leg_road(closure->legs[i - 1]) < road);
    }
}

static void check_graph(struct graph graph, uint64_t seed) {
    for (enum column weight = COLUMN_LENGTH; graph.nodes.count > 0 && weight <= COLUMN_TIME;
         weight++) {
        struct node_pair ends = {(uint32_t)random_between(&seed, 0, graph.nodes.count - 1),
                                 (uint32_t)random_between(&seed, 0, graph.nodes.count - 1)};
        struct walks walks;
        assert_true(walks_init_once(&walks, &graph, weight, ends));
        struct closure *closure = closure_create(&walks, true);
        struct closure *steps = closure_create(&walks, false);
        assert_true(closure && steps);
        int64_t *expected = reference_walks(&graph, weight, ends.from, ends.to);
        check_steps(&graph, closure, expected);
        check_steps(&graph, steps, expected);
        check_order(&graph, closure, expected);
        memory_free(steps);
        free(expected);
        memory_free(closure);
        walks_finish(&walks);
    }
    graph_finish(&graph);
}

TEST(degenerate_and_random_graphs_agree_with_the_reference) {
    for (size_t i = 0; i < 1500; i++)
        check_graph(varied_graph(i), i);
}

TEST(graphs_large_enough_for_threads_agree_too) {
    int64_t most_values[] = {3, 10000, 1000000000000};
    parallel_set_threads(3);
    for (size_t i = 0; i < 3; i++) {
        struct random_graph_options options = {
            .nodes = 25000, .roads = 70000, .most_value = most_values[i]};
        struct graph graph = random_graph(i, options);
        /* Few steps, since the reference adds up every road for each. */
        for (uint32_t road = 0; road < graph.roads.count; road++)
            graph.values[COLUMN_CLOSURE_COST][road] *= road % 1000 == 0;
        check_graph(graph, i);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(degenerate_and_random_graphs_agree_with_the_reference),
        cmocka_unit_test(graphs_large_enough_for_threads_agree_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
