#include "server/base/memory.h"
#include "server/base/random.h"
#include "server/engines/upgrade.h"
#include "tests/reference/questions.h"
#include "tests/support/check.h"
#include "tests/support/random_graph.h"

static int64_t time_at(const struct upgrade *upgrade, int64_t k) {
    int64_t time;
    upgrade_times(upgrade, &k, 1, &time);
    return time;
}

static int64_t fewest_for(const struct upgrade *upgrade, int64_t target) {
    int64_t k;
    upgrade_fewest(upgrade, &target, 1, &k);
    return k;
}

static void check_target(const struct upgrade *upgrade, int64_t largest_k, int64_t target) {
    int64_t k = fewest_for(upgrade, target);
    if (k == ANSWER_NONE) {
        assert_true(time_at(upgrade, largest_k) > target);
        return;
    }
    assert_in_range(k, 0, largest_k);
    assert_true(time_at(upgrade, k) <= target);
    assert_true(k == 0 || time_at(upgrade, k - 1) > target);
}

/* The least of lines is concave, so where it meets a chord's middle it is that chord throughout. */
static void check_curve(const struct graph *graph, struct node_pair ends,
                        const struct upgrade *upgrade, int64_t largest_k) {
    const struct point *points = upgrade->points;
    assert_int_equal(points[0].x, 0);
    assert_int_equal(points[upgrade->point_count - 1].x, largest_k);
    int64_t last_slope = 1;
    for (size_t i = 0; i < upgrade->point_count; i++) {
        assert_int_equal(points[i].y, reference_upgrade(graph, ends.from, ends.to, points[i].x));
        assert_int_equal(points[i].y, time_at(upgrade, points[i].x));
        for (int64_t target = points[i].y - (points[i].y > 0); target <= points[i].y + 1; target++)
            check_target(upgrade, largest_k, target);
        if (i == 0)
            continue;
        int64_t width = points[i].x - points[i - 1].x;
        assert_true(width > 0);
        int64_t slope = (points[i].y - points[i - 1].y) / width;
        int64_t middle = points[i - 1].x + width / 2;
        int64_t time = points[i - 1].y + slope * (width / 2);
        assert_true(slope < last_slope);
        assert_int_equal(time, reference_upgrade(graph, ends.from, ends.to, middle));
        assert_int_equal(time, time_at(upgrade, middle));
        check_target(upgrade, largest_k, time);
        last_slope = slope;
    }
}

/* Returns the count of pieces. */
static size_t check_graph(struct graph graph, struct node_pair ends) {
    struct upgrade_ceiling ceiling = upgrade_find_ceiling(&graph);
    assert_true(ceiling.largest_k == 0 || reference_allows(&graph, ceiling.largest_k));
    assert_true(ceiling.largest_k == UPGRADES_MAX ||
                !reference_allows(&graph, ceiling.largest_k + 1));
    struct walks walks;
    assert_true(walks_init_once(&walks, &graph, COLUMN_TIME, ends));
    struct upgrade *upgrade = upgrade_create(&walks, ceiling.largest_k);
    assert_non_null(upgrade);
    size_t piece_count = upgrade->piece_count;
    if (piece_count > 0) {
        check_curve(&graph, ends, upgrade, ceiling.largest_k);
        assert_int_equal(fewest_for(upgrade, INT64_MAX), 0);
    } else {
        assert_int_equal(reference_upgrade(&graph, ends.from, ends.to, 0), DISTANCE_NONE);
        assert_int_equal(time_at(upgrade, 0), ANSWER_NONE);
        assert_int_equal(fewest_for(upgrade, INT64_MAX), ANSWER_NONE);
        assert_int_equal(upgrade->point_count, 0);
    }
    memory_free(upgrade);
    walks_finish(&walks);
    graph_finish(&graph);
    return piece_count;
}

TEST(degenerate_and_random_graphs_agree_with_the_reference) {
    for (size_t i = 0; i < 400; i++) {
        struct graph graph = varied_graph(i);
        if (graph.nodes.count > 0)
            check_graph(graph, (struct node_pair){0, (uint32_t)i % graph.nodes.count});
        else
            graph_finish(&graph);
    }
}

/* Times near `gain` squared put many lines on the hull; small numbers make them tie often. */
static size_t check_tangents(uint64_t seed, int64_t gain_unit, int64_t k_unit) {
    enum { GAINS = 12 };
    struct graph graph = random_graph(seed, (struct random_graph_options){.nodes = 3, .roads = 30});
    for (uint32_t road = 0; road < graph.roads.count; road++) {
        int64_t gain = random_between(&seed, 0, GAINS);
        graph.values[COLUMN_UPGRADE_GAIN][road] = gain * gain_unit;
        graph.values[COLUMN_TIME][road] =
            (GAINS * GAINS + gain * gain) * gain_unit * k_unit + random_between(&seed, 0, 2);
    }
    return check_graph(graph, (struct node_pair){0, 2});
}

TEST(hulls_of_many_pieces_are_exact_where_lines_tie_and_where_doubles_would_fail) {
    size_t pieces = 0;
    for (uint64_t seed = 0; seed < 300; seed++)
        pieces += check_tangents(seed, 1, 1 + (int64_t)seed % 3) +
                  check_tangents(seed, 99999989, 40000003);
    assert_true(pieces > 2000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(degenerate_and_random_graphs_agree_with_the_reference),
        cmocka_unit_test(
            hulls_of_many_pieces_are_exact_where_lines_tie_and_where_doubles_would_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
