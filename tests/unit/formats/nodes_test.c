/* Coordinates from --nodes. */
#include "tests/support/files.h"
#include "tests/unit/formats/loading.h"

#include <stdio.h>

#define PLACES "135.4977923 34.7091201; -73.530767 -41.085396"

/* For the two ends of one road: their places, or why there are none. */
static const char *places_from(const char *roads, const char *nodes) {
    static char text[2 * ERROR_MESSAGE_ROOM];
    snprintf(text, sizeof text, "--nodes %s", scratch_write("nodes.csv", nodes));
    struct loaded_file file;
    struct error error;
    if (!load_quietly(scratch_write("roads.csv", roads), text, &file, &error)) {
        snprintf(text, sizeof text, "error: %s", error.message);
        return text;
    }
    const struct graph *graph = file.graphs;
    assert_true(!graph->coordinates != !graph->coordinates_fault);
    if (graph->coordinates_fault)
        snprintf(text, sizeof text, "fault: %s", graph->coordinates_fault);
    for (int end = 0, used = 0; graph->coordinates && end < 2; end++) {
        struct coordinate place = graph->coordinates[end ? graph->to[0] : graph->from[0]];
        used += snprintf(text + used, sizeof text - (size_t)used,
                         place.longitude == COORDINATE_NONE ? "%snone" : "%s%s %s", end ? "; " : "",
                         number_text(place.longitude, COORDINATE_DECIMALS).text,
                         number_text(place.latitude, COORDINATE_DECIMALS).text);
    }
    loaded_file_finish(&file);
    return text;
}

static const char *places(const char *nodes) {
    return places_from("u,v,length\n1,2,5\n", nodes);
}

TEST(node_tables_of_osmnx_and_gmns_are_read) {
    assert_string_equal(
        places("osmid,y,x\n2,-41.085396,-73.530767\n9,0,0\n1,34.70912005,135.4977923\n"), PLACES);
    assert_logged("id=\"osmid\", longitude=\"x\", latitude=\"y\"");
    assert_string_equal(places("Nodes\r\nname;node_id;type;type;x_coord;y_coord\r\n"
                               ";1,0;;;135,4977923;34,7091201\r\n;2,0;;;-73,530767;-41,085396\r\n"),
                        PLACES);
    assert_string_equal(places("osmid,x,y,lon,lat\n1,5e5,4e6,180,90\n2,5e5,4e6,-180,-90\n"),
                        "180 90; -180 -90");
    assert_string_equal(places_from("u,v,length\nA b,é,5\n", "name,lng,lat\né,3,4\nA b,1,2\n"),
                        "1 2; 3 4");
}

TEST(dimacs_coordinates_are_in_millionths_and_go_with_any_format) {
    const char *nodes = "c map\np aux sp co 2\nv 2 -73530767 41085396\nv 1 1 -2\n";
    const char *expected = "0.000001 -0.000002; -73.530767 41.085396";
    assert_string_equal(places_from("p sp 2 1\na 1 2 5\n", nodes), expected);
    assert_string_equal(places_from("2 1 1 2\n1 2 5 7\n1\n9\n", nodes), expected);
    assert_string_equal(places(nodes), expected);
}

TEST(a_node_without_coordinates_is_counted_in_the_log) {
    assert_string_equal(places("id,x,y\n1,3,4\n"), "3 4; none");
    assert_logged("1 of 2 nodes have no coordinates, such as 2");
    assert_string_equal(places("id,x,y\n1,,\n2,3,4\n2,3.0,4\n2,,\n"), "none; 3 4");
}

TEST(coordinates_of_no_use_do_not_fail_the_load) {
    const char *outcome = places("node_id,x_coord,y_coord\n1,3,4\n2,322754,4698346\n");
    assert_contains(outcome, "fault: ");
    assert_contains(outcome, "nodes.csv: line 3: 322754, 4698346 is no longitude and latitude");
    assert_logged("WGS 84");
    assert_contains(places("id,x,y\n1,34.7,135.4\n"), "has the two swapped");
    assert_contains(places("p aux sp co 1\nv 1 -9223372036854775807 0\n"), "fault: ");
    assert_contains(places("id,x,y\n8,3,4\n"), "none of the graph's nodes");
    assert_contains(places("id,x,y\n"), "fault: ");
}

TEST(a_broken_nodes_file_is_refused) {
    assert_contains(places("id,x,y\n1,3,north\n"),
                    "nodes.csv: line 2, column \"y\": \"north\" is not");
    assert_contains(places("id,x,y\n1,3,\n"), "give the node both coordinates, or neither");
    assert_contains(places("id,x,y\n1,3,4\n1,3,5\n"), "line 3: node 1 has other coordinates");
    assert_contains(places("id,east,north\n1,3,4\n"),
                    "rename its columns, which are \"id\", \"east\"");
    assert_contains(places("id,x,y,x\n1,3,4,5\n"), "columns 2 and 4 are both \"x\"");
    assert_contains(places("p aux sp co 2\nv 1 0 0\n"), "the file has 1 nodes, and promises 2");
    assert_contains(places("p sp 2 1\na 1 2 5\n"), "expected \"p aux sp co NODES\"");
    assert_contains(places("c nothing\n"), "expected \"p aux sp co NODES\"");
    assert_contains(places(""), "nodes.csv: the file is empty");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(node_tables_of_osmnx_and_gmns_are_read),
        cmocka_unit_test(dimacs_coordinates_are_in_millionths_and_go_with_any_format),
        cmocka_unit_test(a_node_without_coordinates_is_counted_in_the_log),
        cmocka_unit_test(coordinates_of_no_use_do_not_fail_the_load),
        cmocka_unit_test(a_broken_nodes_file_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
