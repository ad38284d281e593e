#include "tests/support/check.h"
#include "tests/support/random_graph.h"
#include "tests/unit/paths/answers.h"

static void check_every_level(struct graph graph, uint32_t origins, uint32_t trips) {
    for (enum index_level level = INDEX_SEARCH; level <= INDEX_LABELS; level++) {
        struct network network;
        network_init_at(&network, &graph, level, NULL);
        for (int weight = 0; weight < WEIGHT_COUNT; weight++)
            check_router(&network.routers[weight], origins);
        check_trips(&network.routers[COLUMN_TIME], trips);
        network_finish(&network);
    }
    graph_finish(&graph);
}

TEST(every_level_is_right_on_degenerate_graphs) {
    for (size_t i = 0; i < degenerate_graph_count(); i++)
        check_every_level(degenerate_graph(i), UINT32_MAX, 100);
}

TEST(every_level_is_right_on_small_random_graphs) {
    for (size_t i = 0; i < 300; i++)
        check_every_level(varied_graph(degenerate_graph_count() + i), 3, 30);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_level_is_right_on_degenerate_graphs),
        cmocka_unit_test(every_level_is_right_on_small_random_graphs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
