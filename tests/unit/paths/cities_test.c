#include "server/base/macros.h"
#include "server/base/memory.h"
#include "server/base/random.h"
#include "server/formats/load.h"
#include "tests/support/check.h"
#include "tests/support/files.h"
#include "tests/unit/paths/answers.h"

static struct graph load_city(const char *name) {
#ifdef __SANITIZE_THREAD__
    /* These take minutes there, and the router's random towns start the same threads. */
    skip();
#endif
    struct graph_options options = graph_options_default();
    struct loaded_file file;
    struct error error;
    if (!load_file(data_path_or_skip(name), &options, &file, &error))
        fail_msg("%s", error.message);
    struct graph graph = file.graphs[0];
    file.graphs[0] = (struct graph){0};
    loaded_file_finish(&file);
    return graph;
}

TEST(every_level_is_right_on_the_exports_of_real_towns) {
    static const char *const names[] = {
        "networks/osmnx-osaka.csv", "networks/osmnx-medellin.csv", "networks/gmns-arlington.csv",
        "networks/gmns-berlin.csv", "networks/gmns-cambridge.csv",
    };
    for (size_t i = 0; i < COUNT_OF(names); i++)
        check_levels(load_city(names[i]), INDEX_SEARCH, 1, 1);
}

TEST(every_level_is_right_on_rome_with_opening_hours) {
    struct graph graph = load_city("networks/rome.gr");
    graph.values[COLUMN_TIME] = graph.values[COLUMN_LENGTH];
    graph.values[COLUMN_LENGTH] = NULL;
    graph.values[COLUMN_OPENS] = memory_zeroed(MEMORY_GRAPH, graph.roads.count, sizeof(int64_t));
    assert_non_null(graph.values[COLUMN_OPENS]);
    uint64_t random = 1;
    for (uint32_t road = 0; road < graph.roads.count; road++)
        if (random_between(&random, 1, 8) == 1)
            graph.values[COLUMN_OPENS][road] = random_between(&random, 1, graph.day - 1);
    check_levels(graph, INDEX_SEARCH, 5, 30);
}

TEST(the_indexes_are_right_on_new_york) {
    check_levels(load_city("networks/new-york.gr.gz"), INDEX_HIERARCHY, 1, 0);
}

TEST(the_indexes_are_right_on_new_york_with_arcs_removed) {
    struct graph graph = load_city("networks/new-york.gr.gz");
    uint64_t random = 1;
    for (uint32_t road = 0; road < graph.roads.count; road++)
        if (random_between(&random, 1, 20) == 1)
            graph.ways[road] = WAYS_NONE;
    check_levels(graph, INDEX_HIERARCHY, 1, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_level_is_right_on_the_exports_of_real_towns),
        cmocka_unit_test(every_level_is_right_on_rome_with_opening_hours),
        cmocka_unit_test(the_indexes_are_right_on_new_york),
        cmocka_unit_test(the_indexes_are_right_on_new_york_with_arcs_removed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
