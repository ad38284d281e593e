#include "server/base/memory.h"
#include "server/engines/curfew_search.h"
#include "server/paths/labels.h"
#include "tests/reference/distances.h"
#include "tests/reference/trips.h"
#include "tests/support/check.h"
#include "tests/support/random_graph.h"
#include "tests/unit/paths/answers.h"

enum { TOWN_NODES = 900, ORDER = 0, HIERARCHY, LABELS };

static const enum index_level only_time[WEIGHT_COUNT] = {[COLUMN_TIME] = INDEX_LABELS};

static struct graph town(void) {
    struct random_graph_options options = {.nodes = TOWN_NODES,
                                           .roads = 4 * TOWN_NODES,
                                           .shape = SHAPE_GRID,
                                           .windows = WINDOWS_ANY,
                                           .window_one_in = 10};
    return random_graph(1, options);
}

/* How many of a network's three steps for time were built. Checks its answers too. */
static size_t steps_built(const struct network *network) {
    const struct router *router = &network->routers[COLUMN_TIME];
    assert_int_equal(network->report_count, 3);
    size_t built = 0;
    for (size_t i = 0; i < network->report_count; i++) {
        assert_int_equal(network->reports[i].built, network->reports[i].why_skipped[0] == '\0');
        built += network->reports[i].built;
    }
    assert_int_equal(router->metric != NULL, built > HIERARCHY);
    assert_int_equal(router->labels != NULL, built > LABELS);
    check_router(router, 1);
    return built;
}

TEST(each_weight_gets_what_was_wished_and_the_reports_add_up) {
    struct graph graph = town();
    struct network network;
    const enum index_level wishes[WEIGHT_COUNT] = {INDEX_LABELS, INDEX_HIERARCHY, INDEX_SEARCH};
    assert_true(network_init(&network, &graph, wishes, NULL));
    static const char *const expected[][2] = {
        {"order", NULL}, {"hierarchy", "length"}, {"hierarchy", "time"}, {"labels", "length"}};
    assert_int_equal(network.report_count, COUNT_OF(expected));
    size_t bytes = 0;
    for (size_t i = 0; i < network.report_count; i++) {
        const struct index_report *report = &network.reports[i];
        assert_string_equal(report->kind, expected[i][0]);
        assert_true(i == 0 ? !report->weight : !strcmp(report->weight, expected[i][1]));
        assert_true(report->built && !report->reused);
        bytes += report->bytes;
    }
    assert_int_equal(bytes, memory_used(MEMORY_INDEX));
    assert_null(network.routers[COLUMN_HEAT].metric);
    network_finish(&network);
    assert_int_equal(memory_used(MEMORY_INDEX), 0);
    graph_finish(&graph);
}

TEST(plain_search_needs_no_order_and_an_unused_weight_no_router) {
    struct graph graph = town();
    struct network network;
    assert_true(
        network_init(&network, &graph, (enum index_level[WEIGHT_COUNT]){INDEX_SEARCH}, NULL));
    assert_int_equal(network.report_count, 0);
    assert_int_equal(memory_used(MEMORY_INDEX), 0);
    assert_null(network.routers[COLUMN_TIME].graph);
    network_finish(&network);
    graph_finish(&graph);
}

TEST(a_rising_budget_builds_one_step_after_another) {
    struct graph graph = town();
    size_t built = 0;
    bool seen[4] = {false};
    for (size_t budget = 1000; built < 3; budget += budget / 8) {
        struct network network;
        memory_set_budget(budget);
        assert_true(network_init(&network, &graph, only_time, NULL));
        memory_set_budget(SIZE_MAX);
        size_t before = built;
        built = steps_built(&network);
        assert_true(built >= before);
        seen[built] = true;
        if (built < 3)
            assert_contains(network.reports[built].why_skipped, "raise --memory");
        if (built == LABELS)
            assert_contains(network.reports[LABELS].why_skipped, "KiB, and indexes have");
        network_finish(&network);
    }
    assert_true(seen[ORDER] && seen[LABELS]);
    graph_finish(&graph);
}

TEST(a_step_that_would_take_too_long_is_skipped) {
    struct graph graph = town();
    struct network network;
    struct work_limit ample = {.per_node = 1000000};
    struct work_limit mean = {.floor = 1000};
    assert_true(
        network_init_within(&network, &graph, only_time, NULL, (struct work_limits){ample, mean}));
    assert_int_equal(steps_built(&network), LABELS);
    assert_contains(network.reports[LABELS].why_skipped, "too long");
    network_finish(&network);

    assert_true(
        network_init_within(&network, &graph, only_time, NULL, (struct work_limits){mean, ample}));
    assert_int_equal(steps_built(&network), ORDER);
    assert_contains(network.reports[ORDER].why_skipped, "over 1000 steps");
    assert_contains(network.reports[HIERARCHY].why_skipped, "needs the order");
    assert_contains(network.reports[LABELS].why_skipped, "needs the hierarchy");
    assert_int_equal(memory_used(MEMORY_INDEX), 0);
    network_finish(&network);
    graph_finish(&graph);
}

/* Builds the changed town beside the plain one, and checks it once that is gone. Frees it. */
static bool reload_keeps_order(struct graph changed) {
    struct graph graph = town();
    struct network old;
    struct network new;
    assert_true(network_init(&old, &graph, only_time, NULL));
    assert_true(network_init(&new, &changed, only_time, &old));
    bool reused = new.reports[ORDER].reused;
    assert_int_equal(new.hierarchy == old.hierarchy, reused);
    network_finish(&old);
    graph_finish(&graph);
    assert_int_equal(steps_built(&new), 3);
    check_trips(&new.routers[COLUMN_TIME], 5);
    network_finish(&new);
    graph_finish(&changed);
    assert_int_equal(memory_used(MEMORY_INDEX), 0);
    return reused;
}

TEST(a_reload_with_new_weights_and_directions_keeps_the_order) {
    struct graph graph = town();
    for (uint32_t road = 0; road < graph.roads.count; road++) {
        uint32_t from = graph.from[road];
        graph.from[road] = graph.to[road];
        graph.to[road] = from;
        graph.values[COLUMN_TIME][road] = road % 37;
    }
    assert_true(reload_keeps_order(graph));
}

TEST(a_reload_that_joins_other_nodes_gets_a_new_order) {
    struct graph graph = town();
    graph.from[0] = 0;
    graph.to[0] = TOWN_NODES - 1;
    graph.ways[0] = WAYS_ONE;
    assert_false(reload_keeps_order(graph));

    graph = town();
    memset(graph.ways, WAYS_NONE, graph.roads.count / 2);
    assert_false(reload_keeps_order(graph));

    graph = town();
    graph.nodes.count++;
    assert_false(reload_keeps_order(graph));
}

static void change_nothing_but_windows(struct graph *graph, uint32_t road) {
    graph->values[COLUMN_OPENS][road] = 1;
    graph->values[COLUMN_CLOSES][road] = 2;
}

static void change_a_time(struct graph *graph, uint32_t road) {
    graph->values[COLUMN_TIME][road]++;
}

static void change_the_time_back(struct graph *graph, uint32_t road) {
    size_t count = graph->roads.count;
    if (!graph->backward[COLUMN_TIME])
        graph->backward[COLUMN_TIME] = memcpy(memory_alloc(MEMORY_GRAPH, count, sizeof(int64_t)),
                                              graph->values[COLUMN_TIME], count * sizeof(int64_t));
    graph->backward[COLUMN_TIME][road]++;
}

static void change_the_ways(struct graph *graph, uint32_t road) {
    graph->ways[road] = graph->ways[road] == WAYS_ONE ? WAYS_BOTH : WAYS_ONE;
}

static void turn_round(struct graph *graph, uint32_t road) {
    uint32_t from = graph->from[road];
    graph->from[road] = graph->to[road];
    graph->to[road] = from;
}

static bool reload_keeps_labels(void (*change)(struct graph *graph, uint32_t road)) {
    struct graph graph = town();
    struct graph changed = town();
    uint32_t road = graph.roads.count - 1;
    while (!road_joins_two_nodes(&graph, road))
        road--;
    change(&changed, road);
    struct network old;
    struct network new;
    assert_true(network_init(&old, &graph, only_time, NULL));
    size_t once = memory_used(MEMORY_INDEX);
    assert_true(network_init(&new, &changed, only_time, &old));
    bool kept = new.reports[LABELS].reused;
    assert_true(new.reports[ORDER].reused);
    assert_int_equal(new.reports[HIERARCHY].reused, kept);
    assert_int_equal(memory_used(MEMORY_INDEX) == once, kept);
    network_finish(&old);
    graph_finish(&graph);
    assert_int_equal(steps_built(&new), 3);
    assert_int_equal(new.reports[ORDER].bytes + new.reports[HIERARCHY].bytes +
                         new.reports[LABELS].bytes,
                     memory_used(MEMORY_INDEX));
    check_trips(&new.routers[COLUMN_TIME], 5);
    network_finish(&new);
    graph_finish(&changed);
    return kept;
}

TEST(a_reload_keeps_the_indexes_of_a_weight_only_if_no_road_of_it_changed) {
    assert_true(reload_keeps_labels(change_nothing_but_windows));
    assert_false(reload_keeps_labels(change_a_time));
    assert_false(reload_keeps_labels(change_the_time_back));
    assert_false(reload_keeps_labels(change_the_ways));
    assert_false(reload_keeps_labels(turn_round));
}

TEST(labels_that_the_old_ones_crowded_out_fit_once_those_are_gone) {
    struct graph graph = town();
    struct graph changed = town();
    change_a_time(&changed, 0);
    struct network old;
    struct network new;
    struct network again;
    assert_true(network_init(&old, &graph, only_time, NULL));
    size_t both =
        memory_used(MEMORY_INDEX) + old.reports[HIERARCHY].bytes + old.reports[LABELS].bytes / 2;
    memory_set_budget(both / 3 * 4);
    assert_true(network_init(&new, &changed, only_time, &old));
    network_finish(&old);
    assert_true(network_init(&again, &changed, only_time, &new));
    memory_set_budget(SIZE_MAX);
    assert_int_equal(steps_built(&new), LABELS);
    assert_true(new.reports[LABELS].lacked_memory);
    network_finish(&new);
    assert_int_equal(steps_built(&again), 3);
    assert_true(again.reports[HIERARCHY].reused && !again.reports[LABELS].reused);
    network_finish(&again);
    graph_finish(&changed);
    graph_finish(&graph);
}

static size_t memory_held(void) {
    return memory_used(MEMORY_GRAPH) + memory_used(MEMORY_INDEX) + memory_used(MEMORY_BUFFER);
}

static void fail_each_allocation_of_a_build(const struct graph *graph,
                                            const struct network *previous) {
    size_t held = memory_held();
    bool seen[4] = {false};
    for (long successes = 0, untouched = false; !untouched; successes++) {
        struct network network;
        memory_fail_after(successes);
        bool ready = network_init(&network, graph, only_time, previous);
        untouched = memory_fail_after(-1);
        if (ready) {
            seen[steps_built(&network)] = true;
            network_finish(&network);
        }
        assert_int_equal(memory_held(), held);
    }
    assert_true(seen[0] && seen[1] && seen[2] && seen[3]);
}

TEST(a_failed_allocation_costs_an_index_and_never_an_answer) {
    struct graph graph = town();
    fail_each_allocation_of_a_build(&graph, NULL);
    struct network previous;
    assert_true(network_init(&previous, &graph, only_time, NULL));
    struct graph changed = town();
    change_a_time(&changed, 0);
    fail_each_allocation_of_a_build(&changed, &previous);
    graph_finish(&changed);
    network_finish(&previous);
    graph_finish(&graph);
}

/* Asks every kind of question, and checks each answer that comes. */
static bool ask_everything(const struct router *router, struct path_scratch *scratch) {
    const uint32_t ends[] = {TOWN_NODES - 40, 450, 31};
    struct node_pair pair = {35, ends[0]};
    struct trip trip = {pair.from, pair.to, 0};
    int64_t expected[TOWN_NODES];
    int64_t found[TOWN_NODES];
    struct path path;
    reference_distances(router->graph, COLUMN_TIME, pair.from, FORWARD, expected);
    assert_true(expected[pair.to] != DISTANCE_NONE);
    struct router_targets *targets = router_targets_create(router, ends, COUNT_OF(ends));
    bool answered = targets && router_distances(router, scratch, &pair, 1, &found[0]) &&
                    router_path(router, scratch, pair, &found[1], &path) &&
                    router_row(router, scratch, targets, pair.from, &found[2]);
    router_targets_destroy(targets);
    for (size_t i = 0; i < 3 && answered; i++)
        assert_int_equal(found[i], expected[pair.to]);
    if (!answered || !router_sweep(router, scratch, pair.from, FORWARD, found))
        return false;
    assert_memory_equal(found, expected, sizeof expected);
    if (!curfew_search(router, scratch, trip, GIVEN_DEPARTURE, found, &path))
        return false;
    assert_int_equal(found[0], reference_trip(router->graph, trip));
    return true;
}

TEST(a_failed_allocation_fails_one_query_and_leaves_the_scratch_usable) {
    struct graph graph = town();
    for (enum index_level level = INDEX_SEARCH; level <= INDEX_LABELS; level++) {
        struct network network;
        network_init_at(&network, &graph, level, NULL);
        size_t held = memory_held();
        int failures = 0;
        for (long successes = 0, untouched = false; !untouched; successes++) {
            struct path_scratch *scratch = path_scratch_create();
            memory_fail_after(successes);
            failures += !ask_everything(&network.routers[COLUMN_TIME], scratch);
            untouched = memory_fail_after(-1);
            assert_true(ask_everything(&network.routers[COLUMN_TIME], scratch));
            path_scratch_destroy(scratch);
            assert_int_equal(memory_held(), held);
        }
        assert_true(failures > 5);
        network_finish(&network);
    }
    graph_finish(&graph);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_weight_gets_what_was_wished_and_the_reports_add_up),
        cmocka_unit_test(plain_search_needs_no_order_and_an_unused_weight_no_router),
        cmocka_unit_test(a_rising_budget_builds_one_step_after_another),
        cmocka_unit_test(a_step_that_would_take_too_long_is_skipped),
        cmocka_unit_test(a_reload_with_new_weights_and_directions_keeps_the_order),
        cmocka_unit_test(a_reload_that_joins_other_nodes_gets_a_new_order),
        cmocka_unit_test(a_reload_keeps_the_indexes_of_a_weight_only_if_no_road_of_it_changed),
        cmocka_unit_test(labels_that_the_old_ones_crowded_out_fit_once_those_are_gone),
        cmocka_unit_test(a_failed_allocation_costs_an_index_and_never_an_answer),
        cmocka_unit_test(a_failed_allocation_fails_one_query_and_leaves_the_scratch_usable),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
