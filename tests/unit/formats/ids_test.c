/* Ids that are huge, sparse, negative or text. */
#include "server/base/memory.h"
#include "server/base/random.h"
#include "tests/support/files.h"
#include "tests/unit/formats/loading.h"

#include <stdio.h>

#define HEAD "from,to,length\n"

static uint32_t find(const struct ids *ids, const char *text) {
    return ids_find_text(ids, text, strlen(text));
}

TEST(an_id_is_a_number_only_when_spelled_the_plain_way) {
    assert_roads(HEAD "12,\"12\",0\n007,-7,0\n+7,-0,0\n", "",
                 "12>12 length=0; '007'>-7 length=0; '+7'>'-0' length=0");
    assert_roads(HEAD "9223372036854775807,-9223372036854775808,0\n9223372036854775808,0,0\n", "",
                 "9223372036854775807>-9223372036854775808 length=0; "
                 "'9223372036854775808'>0 length=0");
}

TEST(a_point_and_zeros_fall_away_where_every_id_of_the_column_is_whole) {
    assert_roads("id,from,to,length\n5.0,12.0,13,0\n6.00,13,-12.0000,0\n", "",
                 "#5 12>13 length=0; #6 13>-12 length=0");
    assert_roads("from;to;length\n12,0;13;0\n", "", "12>13 length=0");
    assert_roads(HEAD "12.0,12.0,0\n12.5,12,0\n12.00,1,0\n", "",
                 "'12.0'>12 length=0; '12.5'>12 length=0; '12.00'>1 length=0");
    assert_logged("warning: an id like 12.0 is the number 12 at one end");
}

TEST(an_id_with_a_mark_for_thousands_never_merges_with_a_small_one) {
    assert_refused("from;to;length\n1;999;5\n999;1.000;5\n", "",
                   "line 3, column \"to\": \"1.000\" may be thousands or a decimal");
    assert_refused("id,u,v,time\n1,1,2,5\n\"1,000\",1,2,5\n", "", "\"1,000\" may be thousands");
    assert_roads(HEAD "1.000,2.000,5\n", "", "1>2 length=5");
}

TEST(a_word_for_a_missing_value_is_no_id_among_numbers) {
    assert_refused(HEAD "1.0,2.0,5\n2.0,NaN,5\n", "",
                   "line 3, column \"to\": \"NaN\" stands for a missing id");
    assert_refused(HEAD "1,#NV,5\n", "", "\"#NV\" stands for a missing id");
    assert_refused(HEAD "#N/D,1,5\n", "", "\"#N/D\" stands for a missing id");
    assert_refused(HEAD "1,#REF!,5\n", "", "\"#REF!\" stands for a missing id");
    assert_roads(HEAD "#A,#1/2,5\n", "", "'#A'>'#1/2' length=5");
    assert_not_logged("warning");
}

TEST(among_names_such_a_word_gets_a_warning) {
    assert_roads(HEAD "NA,ZA,5\n", "", "'NA'>'ZA' length=5");
    assert_roads(HEAD "A,B,5\nB,#N/A,5\n", "", "'A'>'B' length=5; 'B'>'#N/A' length=5");
    assert_logged("warning: \"#N/A\" on line 3 is taken as the name of one node");
}

TEST(an_id_that_a_spreadsheet_has_cut_gets_a_warning) {
    assert_roads(HEAD "1.23457E+11,2,5\n", "", "'1.23457E+11'>2 length=5");
    assert_logged("warning: the id \"1.23457E+11\" on line 2");
}

/* Loads one road between the two, which must stay two nodes. */
static void load_pair(const char *one, const char *other) {
    char text[128];
    snprintf(text, sizeof text, HEAD "%s,%s,1\n", one, other);
    char roads[128];
    snprintf(roads, sizeof roads, "'%s'>'%s' length=1", one, other);
    assert_roads(text, "", roads);
}

TEST(ids_that_look_alike_stay_apart_and_get_a_warning) {
    static const char *const pairs[][2] = {
        {"Station", "STATION"}, {"Station", "Station."},   {"Station", "Ｓｔａｔｉｏｎ"},
        {"Théâtre", "THÉÂTRE"}, {"Old Mill", "Old  Mill"}, {"Old Mill", "Old\u3000Mill"},
    };
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
        load_pair(pairs[i][0], pairs[i][1]);
        assert_logged("look alike but are two nodes (1 such in all)");
    }
    assert_roads(HEAD "12,１２,1\n", "", "12>'１２' length=1");
    assert_logged("\"１２\" and \"12\" look alike");
    assert_roads(HEAD "x,a,1\nb,A,1\nB,a.,1\n", "",
                 "'x'>'a' length=1; 'b'>'A' length=1; 'B'>'a.' length=1");
    assert_logged("\"b\" and \"B\" look alike but are two nodes (3 such in all)");
}

TEST(ids_that_only_share_their_letters_get_none) {
    static const char *const pairs[][2] = {
        {"1 12", "11 2"}, {"1-12", "11-2"}, {"Côte", "Côté"}, {"a×b", "a÷b"}, {".", "a"},
    };
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
        load_pair(pairs[i][0], pairs[i][1]);
        assert_not_logged("look alike");
    }
}

TEST(an_id_is_any_text_up_to_a_limit) {
    assert_roads(HEAD "\"a\nb\",2,5\n", "", "'a\\x0ab'>2 length=5");
    assert_contains(outcome_of_bytes(HEAD "a\0b,2,5", strlen(HEAD) + 7, ""), "holds a zero byte");
    char text[2048];
    snprintf(text, sizeof text, HEAD "%01024d,2,5\n", 1);
    assert_contains(outcome_of(text, ""), "...'>2 length=5");
    snprintf(text, sizeof text, HEAD "%01025d,2,5\n", 1);
    assert_refused(text, "", "passes the limit of 1024 bytes");
}

TEST(road_ids_may_be_anything_and_may_repeat) {
    assert_roads("id,u,v,time\n7,1,2,0\n8,1,2,0\n7,1,2,0\nA,1,2,0\nA,1,2,0\n", "",
                 "#7 1>2 time=0; #8 1>2 time=0; #7 1>2 time=0; #'A' 1>2 time=0; #'A' 1>2 time=0");
    assert_roads("id,u,v,time\n9223372036854775807,1,2,0\n-9223372036854775808,1,2,0\n", "",
                 "#9223372036854775807 1>2 time=0; #-9223372036854775808 1>2 time=0");
    assert_refused("id,u,v,time\n7,1,2,0\n,1,2,0\n", "",
                   "line 3, column \"id\": the cell is blank");
}

TEST(a_dense_run_in_any_order_needs_no_table) {
    struct loaded_file file;
    load_or_fail(scratch_write("roads.csv", "id,u,v,time\n0,1,-2,0\n1,0,-1,0\n"), "", &file);
    const struct ids *nodes = &file.graphs->nodes;
    assert_null(nodes->table);
    assert_null(file.graphs->roads.table);
    assert_int_equal(file.graphs->from[0], 3);
    assert_int_equal(find(nodes, "-2"), 0);
    assert_int_equal(find(nodes, "2"), ID_NONE);
    assert_int_equal(find(nodes, "01"), ID_NONE);
    loaded_file_finish(&file);
}

TEST(memory_follows_the_count_of_nodes_and_a_gap_is_no_node) {
    struct loaded_file file;
    load_or_fail(scratch_write("roads.csv", HEAD "9007199254740993,9007199254740995,1\n"
                                                 "9007199254740995,9007199254740993,1\n"),
                 "", &file);
    assert_true(memory_used(MEMORY_GRAPH) < 65536);
    assert_int_equal(file.graphs->nodes.count, 2);
    assert_int_equal(find(&file.graphs->nodes, "9007199254740994"), ID_NONE);
    assert_int_equal(find(&file.graphs->nodes, "9007199254740995"), file.graphs->to[0]);
    assert_int_equal(find(&file.graphs->nodes, ""), ID_NONE);
    loaded_file_finish(&file);
}

/* Numbers far apart, short and long text, and text that only resembles a number. */
static const char *name_of(int64_t node, char name[static 512]) {
    if (node % 2 == 0)
        snprintf(name, 512, "%lld", (long long)(node - 900) * (1LL << 40));
    else
        snprintf(name, 512, "0%0*d", (int)(node % 7 == 0 ? 400 : node % 19), (int)node);
    return name;
}

TEST(every_id_of_a_random_table_finds_its_own_node) {
    enum { ROADS = 6000, NODES = 3000 };
    static int64_t ends[ROADS][2];
    static bool named[NODES];
    char names[2][512];
    uint64_t seed = 7;
    FILE *out = fopen(scratch_path("random.csv"), "we");
    assert_non_null(out);
    fputs(HEAD, out);
    for (int road = 0; road < ROADS; road++) {
        for (int end = 0; end < 2; end++)
            named[ends[road][end] = random_between(&seed, 0, NODES - 1)] = true;
        fprintf(out, "%s,%s,1\n", name_of(ends[road][0], names[0]),
                name_of(ends[road][1], names[1]));
    }
    fclose(out);
    struct loaded_file file;
    load_or_fail(scratch_path("random.csv"), "", &file);
    const struct graph *graph = file.graphs;
    for (int road = 0; road < ROADS; road++) {
        assert_int_equal(graph->from[road], find(&graph->nodes, name_of(ends[road][0], names[0])));
        assert_int_equal(graph->to[road], find(&graph->nodes, name_of(ends[road][1], names[0])));
    }
    uint32_t count = 0;
    for (int node = 0; node < NODES; node++) {
        assert_int_equal(find(&graph->nodes, name_of(node, names[0])) != ID_NONE, named[node]);
        count += named[node];
    }
    assert_int_equal(graph->nodes.count, count);
    for (uint32_t node = 0; node < count; node++)
        assert_int_equal(ids_find(&graph->nodes, ids_get(&graph->nodes, node)), node);
    loaded_file_finish(&file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_id_is_a_number_only_when_spelled_the_plain_way),
        cmocka_unit_test(a_point_and_zeros_fall_away_where_every_id_of_the_column_is_whole),
        cmocka_unit_test(an_id_with_a_mark_for_thousands_never_merges_with_a_small_one),
        cmocka_unit_test(a_word_for_a_missing_value_is_no_id_among_numbers),
        cmocka_unit_test(among_names_such_a_word_gets_a_warning),
        cmocka_unit_test(an_id_that_a_spreadsheet_has_cut_gets_a_warning),
        cmocka_unit_test(ids_that_look_alike_stay_apart_and_get_a_warning),
        cmocka_unit_test(ids_that_only_share_their_letters_get_none),
        cmocka_unit_test(an_id_is_any_text_up_to_a_limit),
        cmocka_unit_test(road_ids_may_be_anything_and_may_repeat),
        cmocka_unit_test(a_dense_run_in_any_order_needs_no_table),
        cmocka_unit_test(memory_follows_the_count_of_nodes_and_a_gap_is_no_node),
        cmocka_unit_test(every_id_of_a_random_table_finds_its_own_node),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
