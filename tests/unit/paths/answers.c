#include "tests/unit/paths/answers.h"

#include "server/base/macros.h"
#include "server/base/random.h"
#include "server/engines/curfew_search.h"
#include "server/paths/dijkstra.h"
#include "tests/reference/distances.h"
#include "tests/reference/trips.h"
#include "tests/support/check.h"

enum { REFERENCE_NODES_MOST = 4000, ENDS_MOST = 36 };

void network_init_at(struct network *network, const struct graph *graph, enum index_level level,
                     const struct network *previous) {
    enum index_level wishes[WEIGHT_COUNT];
    for (int weight = 0; weight < WEIGHT_COUNT; weight++)
        wishes[weight] = graph->values[weight] ? level : INDEX_UNUSED;
    assert_true(network_init(network, graph, wishes, previous));
}

static uint32_t random_node(const struct graph *graph, uint64_t *random) {
    return (uint32_t)random_between(random, 0, graph->nodes.count - 1);
}

static void check_is_simple_path(const struct graph *graph, struct node_pair pair, int64_t distance,
                                 struct path path) {
    if (distance == DISTANCE_NONE) {
        assert_int_equal(path.leg_count, 0);
        return;
    }
    bool *seen = calloc(graph->nodes.count, sizeof *seen);
    assert_non_null(seen);
    uint32_t node = pair.from;
    for (size_t i = 0; i < path.leg_count; i++) {
        seen[node] = true;
        assert_true(leg_exists(graph, path.legs[i]));
        assert_int_equal(leg_tail(graph, path.legs[i]), node);
        node = leg_head(graph, path.legs[i]);
        assert_false(seen[node]);
    }
    assert_int_equal(node, pair.to);
    free(seen);
}

static void check_path(const struct router *router, struct path_scratch *scratch,
                       struct node_pair pair, int64_t expected) {
    int64_t distance;
    struct path path;
    assert_true(router_path(router, scratch, pair, &distance, &path));
    assert_int_equal(distance, expected);
    check_is_simple_path(router->graph, pair, distance, path);
    for (size_t i = 0; i < path.leg_count; i++)
        distance -= leg_weight(router->graph, router->weight, path.legs[i]);
    assert_int_equal(distance, expected == DISTANCE_NONE ? DISTANCE_NONE : 0);
}

static void check_row(const struct router *router, struct path_scratch *scratch, uint32_t source,
                      const uint32_t *ends, size_t count, const int64_t *expected) {
    uint32_t nodes[ENDS_MOST + 2] = {ID_NONE, ends[0]};
    memcpy(nodes + 2, ends, count * sizeof *ends);
    size_t sizes[] = {0, 1, 3, count + 2};
    for (size_t size = 0; size < COUNT_OF(sizes); size++) {
        int64_t row[ENDS_MOST + 2];
        struct router_targets *targets = router_targets_create(router, nodes, sizes[size]);
        assert_non_null(targets);
        assert_true(router_row(router, scratch, targets, source, row));
        for (size_t i = 0; i < sizes[size]; i++)
            assert_int_equal(row[i], nodes[i] == ID_NONE ? DISTANCE_NONE : expected[nodes[i]]);
        router_targets_destroy(targets);
    }
}

void search_plainly(const struct router *router, uint32_t origin, enum direction direction,
                    int64_t *distances) {
    struct arcs arcs;
    assert_true(arcs_init(&arcs, router->graph, router->weight, direction));
    assert_true(dijkstra_all(&arcs, origin, distances));
    arcs_finish(&arcs);
}

static void check_origin(const struct router *router, struct path_scratch *scratch, uint32_t origin,
                         enum direction direction) {
    const struct graph *graph = router->graph;
    uint32_t node_count = graph->nodes.count;
    int64_t *expected = calloc(2 * (size_t)node_count, sizeof *expected);
    assert_non_null(expected);
    if (node_count <= REFERENCE_NODES_MOST)
        reference_distances(graph, router->weight, origin, direction, expected);
    else
        search_plainly(router, origin, direction, expected);
    assert_true(router_sweep(router, scratch, origin, direction, expected + node_count));
    assert_int_equal(memcmp(expected + node_count, expected, node_count * sizeof *expected), 0);

    uint64_t random = origin;
    uint32_t count = MIN(node_count, ENDS_MOST);
    uint32_t ends[ENDS_MOST] = {0};
    struct node_pair pairs[ENDS_MOST] = {0};
    int64_t distances[ENDS_MOST];
    for (uint32_t i = 0; i < count; i++) {
        /* Nodes with near positions tend to be near, and share most of their ancestors. */
        ends[i] = count == node_count || i % 4 == 0 ? (origin + i) % node_count
                                                    : random_node(graph, &random);
        pairs[i] = direction == FORWARD ? (struct node_pair){origin, ends[i]}
                                        : (struct node_pair){ends[i], origin};
    }
    assert_true(router_distances(router, scratch, pairs, count, distances));
    for (uint32_t i = 0; i < count; i++) {
        assert_int_equal(distances[i], expected[ends[i]]);
        check_path(router, scratch, pairs[i], distances[i]);
    }
    if (direction == FORWARD)
        check_row(router, scratch, origin, ends, count, expected);
    free(expected);
}

void check_router(const struct router *router, uint32_t origins) {
    uint32_t node_count = router->graph->nodes.count;
    struct path_scratch *scratch = path_scratch_create();
    assert_non_null(scratch);
    uint64_t random = node_count;
    for (uint32_t i = 0; i < MIN(origins, node_count); i++) {
        uint32_t origin = origins >= node_count ? i : random_node(router->graph, &random);
        check_origin(router, scratch, origin, FORWARD);
        check_origin(router, scratch, origin, BACKWARD);
    }
    path_scratch_destroy(scratch);
}

void check_trip(const struct router *router, struct path_scratch *scratch, struct trip trip,
                enum trip_given given) {
    const struct graph *graph = router->graph;
    int64_t duration;
    struct path path;
    assert_true(curfew_search(router, scratch, trip, given, &duration, &path));
    if (given == GIVEN_DEPARTURE)
        assert_int_equal(duration, reference_trip(graph, trip));
    else
        assert_true(reference_is_latest_departure(graph, trip, duration));
    check_is_simple_path(graph, (struct node_pair){trip.from, trip.to}, duration, path);
    int64_t departure = given == GIVEN_DEPARTURE ? trip.time : trip.time - duration;
    int64_t moment = departure;
    for (size_t i = 0; i < path.leg_count; i++) {
        moment = reference_crossing(graph, path.legs[i], moment);
        assert_true(moment <= departure + duration);
    }
}

void check_trips(const struct router *router, uint32_t count) {
    const struct graph *graph = router->graph;
    struct path_scratch *scratch = path_scratch_create();
    assert_non_null(scratch);
    uint64_t random = graph->roads.count;
    for (uint32_t i = 0; i < count && graph->nodes.count > 0; i++) {
        struct trip trip = {.from = random_node(graph, &random)};
        trip.to = random_node(graph, &random);
        trip.time = i < 2 ? i * graph->day : random_between(&random, 0, graph->day);
        check_trip(router, scratch, trip, GIVEN_DEPARTURE);
        check_trip(router, scratch, trip, GIVEN_ARRIVAL);
    }
    path_scratch_destroy(scratch);
}

void check_levels(struct graph graph, enum index_level lowest, uint32_t origins, uint32_t trips) {
    struct network networks[INDEX_LABELS + 1] = {0};
    for (enum index_level level = lowest; level <= INDEX_LABELS; level++) {
        struct network *network = &networks[level];
        network_init_at(network, &graph, level, &networks[level - 1]);
        network_finish(&networks[level - 1]);
        for (size_t i = 0; i < network->report_count; i++)
            assert_string_equal(network->reports[i].why_skipped, "");
        for (int weight = 0; weight < WEIGHT_COUNT; weight++)
            if (graph.values[weight])
                check_router(&network->routers[weight], origins);
        if (graph.values[COLUMN_TIME])
            check_trips(&network->routers[COLUMN_TIME], trips);
    }
    network_finish(&networks[INDEX_LABELS]);
    graph_finish(&graph);
}
