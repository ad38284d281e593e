/* Whole files: the town, real networks, and loads that run out of memory. */
#include "server/base/memory.h"
#include "tests/reference/distances.h"
#include "tests/support/files.h"
#include "tests/unit/formats/loading.h"

#include <stdio.h>

static const char *with_nodes(const char *options, const char *path) {
    static char line[1024];
    snprintf(line, sizeof line, "%s --nodes %s", options, path);
    return line;
}

static int64_t distance(const struct graph *graph, enum column weight, const char *from,
                        const char *to) {
    int64_t distances[64];
    uint32_t origin = ids_find_text(&graph->nodes, from, strlen(from));
    uint32_t goal = ids_find_text(&graph->nodes, to, strlen(to));
    assert_true(graph->nodes.count <= 64 && origin != ID_NONE && goal != ID_NONE);
    reference_distances(graph, weight, origin, FORWARD, distances);
    return distances[goal];
}

TEST(the_town_has_every_column_and_a_place_for_every_node) {
    struct loaded_file file;
    load_or_fail(source_path("fixtures/town.csv"),
                 with_nodes("", source_path("fixtures/town-nodes.csv")), &file);
    assert_logged("all 32 nodes have coordinates");
    assert_not_logged("round");
    for (enum column column = 0; column < COLUMN_COUNT; column++)
        assert_non_null(file.graphs->values[column]);
    assert_int_equal(distance(file.graphs, COLUMN_LENGTH, "Station", "Hospital"), 16128);
    assert_int_equal(distance(file.graphs, COLUMN_HEAT, "Station", "Hospital"), 4532945);
    loaded_file_finish(&file);
}

TEST(every_public_network_loads_with_no_flags) {
    /* The counts and sums come from another CSV reader and its exact decimals. */
    static const struct {
        const char *roads;
        const char *nodes;
        uint32_t node_count, road_count, two_way_count;
        const char *total_length;
    } networks[] = {
        {"networks/gmns-arlington.csv", NULL, 20, 27, 13, "2.197916"},
        {"networks/gmns-berlin.csv", "networks/gmns-berlin-nodes.csv", 2455, 4563, 0, "181117.64"},
        {"networks/gmns-cambridge.csv", NULL, 1693, 2963, 206, "119159.634202"},
        {"networks/osmnx-medellin.csv", NULL, 2508, 5039, 0, "665315.394"},
        {"networks/osmnx-osaka.csv", "networks/osmnx-osaka-nodes.csv", 1935, 4729, 0,
         "326534.312361"},
        {"networks/rome.gr", NULL, 3353, 8870, 0, "4721692"},
        {"networks/new-york.gr.gz", "networks/new-york.co.gz", 264346, 733846, 0, "949085490"},
    };
    for (size_t i = 0; i < sizeof networks / sizeof *networks; i++) {
        struct loaded_file file;
        const char *nodes = networks[i].nodes;
        load_or_fail(data_path_or_skip(networks[i].roads),
                     nodes ? with_nodes("", data_path_or_skip(nodes)) : "", &file);
        assert_not_logged("warning");
        const struct graph *graph = file.graphs;
        int64_t total = 0;
        uint32_t two_way_count = 0;
        for (uint32_t road = 0; road < graph->roads.count; road++) {
            total += graph->values[COLUMN_LENGTH][road];
            two_way_count += graph->ways[road] == WAYS_BOTH;
        }
        assert_int_equal(graph->nodes.count, networks[i].node_count);
        assert_int_equal(graph->roads.count, networks[i].road_count);
        assert_int_equal(two_way_count, networks[i].two_way_count);
        assert_string_equal(number_text(total, graph->decimals[COLUMN_LENGTH]).text,
                            networks[i].total_length);
        assert_int_equal(!graph->coordinates, !nodes);
        loaded_file_finish(&file);
    }
}

TEST(all_answers_of_the_pgrouting_manual_match) {
    const char *roads = data_path_or_skip("networks/pgrouting-sample.csv");
    char *answers = file_read(data_path_or_skip("networks/pgrouting-sample-answers.csv"), NULL);
    char *rest = strchr(answers, '\n') + 1;
    int count = 0;
    for (char *line; (line = strsep(&rest, "\n")) && *line; count++) {
        bool directed = strcmp(strsep(&line, ","), "true") == 0;
        const char *from = strsep(&line, ",");
        const char *to = strsep(&line, ",");
        struct loaded_file file;
        load_or_fail(roads, directed ? "" : "--two-way", &file);
        assert_int_equal(distance(file.graphs, COLUMN_LENGTH, from, to),
                         *line >= '0' ? strtol(line, NULL, 10) : DISTANCE_NONE);
        loaded_file_finish(&file);
    }
    assert_int_equal(count, 27);
    free(answers);
}

/* A load may survive a failure, since libcsv asks again for less; it must then be whole. */
static void fail_each_allocation(const char *path, const char *options) {
    char *whole = strdup(outcome_of_file(path, options));
    assert_non_null(whole);
    assert_null(strstr(whole, "error: "));
    int refusals = 0;
    for (long successes = 0, spared = false; !spared; successes++) {
        memory_fail_after(successes);
        const char *outcome = outcome_of_file(path, options);
        spared = memory_fail_after(-1);
        if (strcmp(outcome, whole) != 0) {
            assert_contains(outcome, ": out of memory");
            assert_contains(outcome, "error: /");
            refusals++;
        }
        assert_int_equal(memory_used(MEMORY_GRAPH), 0);
    }
    assert_true(refusals > 5);
    free(whole);
}

/* Long enough for every array to grow. The pieces of `layout` stand around three numbers. */
static const char *write_rows(const char *name, const char *head, const char *const layout[4],
                              int count) {
    char *text;
    size_t length;
    FILE *out = open_memstream(&text, &length);
    assert_non_null(out);
    fputs(head, out);
    for (int row = 1; row <= count; row++)
        fprintf(out, "%s%d%s%d%s%d%s", layout[0], row, layout[1], row, layout[2], row % 90,
                layout[3]);
    fclose(out);
    const char *path = scratch_append_gzip(name, text);
    free(text);
    return path;
}

TEST(each_allocation_of_a_table_may_fail) {
    fail_each_allocation(source_path("fixtures/town.csv"),
                         with_nodes("", source_path("fixtures/town-nodes.csv")));
    fail_each_allocation(scratch_write("a.csv", "id,u,v,cost,reverse_cost,temperature\n"
                                                "1,1,2,5,7,3\n2,2,3,-1,4,3\n9,3,1,1,1,1\n"),
                         with_nodes("", scratch_write("far.csv", "id,x,y\n1,500,500\n")));
    fail_each_allocation(write_rows("b.gz", "u,v,length,oneway\nA,1,1,no\n",
                                    (const char *[]){"", ".0,", "000,", ",no\n"}, 1100),
                         with_nodes("", scratch_write("other.csv", "id,x,y\n-1,5,5\n")));
}

TEST(each_allocation_of_a_dimacs_file_may_fail) {
    const char *nodes = scratch_write("c.co", "p aux sp co 1\nv 1 5 5\n");
    fail_each_allocation(
        write_rows("c.gz", "p sp 5000 5000\n", (const char *[]){"a ", " ", " ", "\n"}, 5000),
        with_nodes("--column time=length --column temperature=length --day 0.5", nodes));
}

TEST(each_allocation_of_a_problem_file_may_fail) {
    fail_each_allocation(source_path("fixtures/gruff-1.in"), "--column time=length");
    fail_each_allocation(source_path("fixtures/escape-1.in"), "--day 20.5");
    fail_each_allocation(source_path("fixtures/highway-1.in"), "");
    fail_each_allocation(source_path("fixtures/thailand-1.in"), "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_town_has_every_column_and_a_place_for_every_node),
        cmocka_unit_test(every_public_network_loads_with_no_flags),
        cmocka_unit_test(all_answers_of_the_pgrouting_manual_match),
        cmocka_unit_test(each_allocation_of_a_table_may_fail),
        cmocka_unit_test(each_allocation_of_a_dimacs_file_may_fail),
        cmocka_unit_test(each_allocation_of_a_problem_file_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
