/* How queries are read and answers written. */
#include "server/base/log.h"
#include "server/base/parallel.h"
#include "server/base/random.h"
#include "tests/support/files.h"
#include "tests/support/serving.h"

#include <stdio.h>

static void serve_table(const char *text) {
    log_direct(false, -1);
    serving_start_on_file(scratch_write("roads.csv", text));
}

TEST(limits_and_budgets_compare_exactly_however_they_are_spelled) {
    serve_table("from,to,length,closure_cost\n1,2,8,0.25\n1,2,8.1,10\n");
    assert_result(
        serving_call("closure",
                     "'from':1,'to':'2','queries':[8,8.0,8e0,'8',0.8E1,'\\u0038',"
                     "7.99999999999999999999999,8.09999,8.1,1e30,-0,99999999999999999999]"),
        "{'answers':[0.25,0.25,0.25,0.25,0.25,0.25,0,0.25,10.25,10.25,0,10.25]}");
    assert_result(
        serving_call("closure",
                     "'from':1,'to':2,'given':'budget','queries':[0.249,0.25,10.2499,1e30]"),
        "{'answers':[null,8,8,8.1]}");
    assert_result(serving_call("closure", "'from':2,'to':1,'queries':[100]"), "{'answers':[0]}");
    assert_result(serving_call("curve", "'of':'closure','from':1,'to':2,'numbers':'string'"),
                  "{'points':[['8','0.25'],['8.1','10.25']]}");
    assert_result(serving_call("curve", "'of':'closure','from':2,'to':1"), "{'points':[]}");
}

TEST(a_departure_rounds_up_and_an_arrival_down) {
    serve_table("from,to,time,opens,closes\n1,2,600,06:00,22:00\n");
    assert_result(
        serving_call(
            "curfew",
            "'queries':[[1,2,'21:50'],[1,2,78600.001],[1,2,'23:00:00'],[1,2,86399.5],[2,2,5]]"),
        "{'answers':[600,29999,25800,22200,0]}");
    assert_result(
        serving_call("curfew",
                     "'given':'arrival','explain':true,'queries':[[1,2,22199.9],[2,1,0]]"),
        "{'answers':[29999,null],'details':[{'nodes':[1,2],'roads':[1],'time':600,'departs':[-7800]"
        "},null]}");
}

TEST(nodes_are_numbers_or_text_and_come_back_as_they_went_in) {
    serve_table("id,from,to,length\nA 1,007,7,1\n-5,7,\"Caf\xc3\xa9 "
                "\"\"X\"\"\",2\n3,1.5,9007199254740993,4\n");
    assert_result(
        serving_call(
            "route",
            "'explain':true,'queries':[['007','Caf\\u00e9 \\'X\\''],[1.5,'9007199254740993']]"),
        "{'answers':[3,4],'details':[{'nodes':['007',7,'Caf\xc3\xa9 \\'X\\''],'roads':['A "
        "1',-5],'length':3},"
        "{'nodes':['1.5',9007199254740993],'roads':[3],'length':4}]}");
    assert_result(
        serving_call("route",
                     "'queries':[[7,'007'],['7',7.0],[7,9007199254740992]],'numbers':'string'"),
        "{'answers':[null,'0',null],'errors':[{'reason':'unknown_node','message':'no node "
        "9007199254740992','at':[2]}]}");
}

TEST(each_reason_is_told_once_with_every_position) {
    serve_table("from,to,time,upgrade_gain\n1,2,10,0\n2,3,10,2.5\n");
    assert_result(
        serving_call("upgrade", "'from':1,'to':3,'queries':[1.5,3,4,[1],-1,null,'x',2.0,1e30]"),
        "{'answers':[null,12.5,null,null,null,null,null,15,null],'errors':["
        "{'reason':'out_of_range','message':'the count of upgrades 4 is above the largest, 3; "
        "one more would leave road 2 no time','at':[2,4,8]},"
        "{'reason':'malformed','message':'the count of upgrades must be a whole number, not "
        "1.5','at':[0,3,5,6]}]}");
    assert_result(
        serving_call(
            "curfew",
            "'queries':[[1,2],[1,2,3,4],5,[1,{},0],[1,2,'24:00'],[1,2,-0.5],[9,2,-1],[1,3,0]]"),
        "{'answers':[null,null,null,null,null,null,null,20],'errors':["
        "{'reason':'unknown_node','message':'no node 9','at':[6]},"
        "{'reason':'out_of_range','message':'the departure \\'24:00\\' is outside the day; give a "
        "time from 0 to below 86400','at':[4,5]},"
        "{'reason':'malformed','message':'a query is [from, to, departure], not "
        "[1,2]','at':[0,1,2,3]}]}");
}

TEST(a_bad_node_in_a_matrix_blanks_its_row_or_column) {
    serve_table("from,to,length\n1,2,5\n2,1,7\n");
    assert_result(serving_call("route", "'sources':[1,8,2],'targets':[2,true,1,2]"),
                  "{'answers':[[5,null,0,5],[null,null,null,null],[0,null,7,0]],'errors':["
                  "{'reason':'unknown_node','message':'no node 8','at':[1],'in':'sources'},"
                  "{'reason':'malformed','message':'a node is a number or a string, not "
                  "true','at':[1],'in':'targets'}]}");
    assert_result(serving_call("route", "'sources':[1,2],'targets':[]"), "{'answers':[[],[]]}");
    assert_result(serving_call("route", "'sources':[],'targets':[1]"), "{'answers':[]}");
    assert_result(serving_call("route", "'queries':[],'explain':true"),
                  "{'answers':[],'details':[]}");
}

TEST(a_large_batch_keeps_its_order_across_slices_in_any_spelling) {
    static const char *const spellings[] = {"[1,2]", "[1, 3]", " [ 1 ,4 ] ", "['1',5.0]", "[1,6]"};
    enum { COUNT = 150000 };
    static char queries[COUNT * 12];
    static char expected[COUNT * 12];
    static char positions[COUNT * 7];
    char *ends[] = {queries, stpcpy(expected, "{'answers':["), positions};
    uint64_t seed = 1;
    parallel_set_threads(4);
    serve_table("from,to,length\n1,2,1\n2,3,1\n3,4,1\n4,5,1\n");
    for (int i = 0; i < COUNT; i++) {
        int64_t kind = random_between(&seed, 0, i % 1000 < 900 ? 1 : 4);
        ends[0] += sprintf(ends[0], "%s%s", i ? (kind % 2 ? ", " : ",") : "", spellings[kind]);
        ends[1] += sprintf(ends[1], kind < 4 ? "%d," : "null,", (int)kind + 1);
        ends[2] += kind == 4 ? sprintf(ends[2], ",%d", i) : 0;
    }
    sprintf(ends[1] - 1, "],'errors':[{'reason':'unknown_node','message':'no node 6','at':[%s]}]}",
            positions + 1);
    assert_result(serving_call("route", "'queries':[%s]", queries), expected);
}

static char *sample_of(const char *method, int count, int seed) {
    const char *ends =
        method[0] == 'u' || method[1] == 'l' ? ",'from':'Station','to':'Harbour'" : "";
    const char *reply =
        serving_call("sample", "'of':'%s','count':%d,'seed':%d%s", method, count, seed, ends);
    const char *start = strstr(reply, "\"queries\":");
    assert_non_null(start);
    char *params;
    assert_true(asprintf(&params, "%.*s%s", (int)strlen(start) - 3, start, ends) > 0);
    return params;
}

TEST(samples_are_valid_and_depend_on_the_seed_alone) {
    const char *questions[] = {"closure", "upgrade", "curfew", "heat", "route"};
    serving_start_on_file(source_path("fixtures/town.csv"));
    for (size_t i = 0; i < 5; i++) {
        parallel_set_threads(1);
        char *alone = sample_of(questions[i], 20000, 5);
        parallel_set_threads(4);
        char *sliced = sample_of(questions[i], 20000, 5);
        char *other = sample_of(questions[i], 20000, 6);
        assert_true(strcmp(alone, sliced) == 0 && strcmp(alone, other) != 0);
        serving_call(questions[i], "%s", alone);
        assert_int_equal(cJSON_GetArraySize(cJSON_GetObjectItem(serving_result(), "answers")),
                         20000);
        assert_null(cJSON_GetObjectItem(serving_result(), "errors"));
        free(alone);
        free(sliced);
        free(other);
    }
}

TEST(geojson_has_a_line_for_each_road_and_tells_of_a_node_with_no_place) {
    struct graph_source source = {
        .path = scratch_write("roads.csv", "from,to,two_way,length,time,upgrade_gain,closure_"
                                           "cost\n2,1,yes,5,60,1,9\n2,3,no,1,9,,1\n"),
        .options = graph_options_default(),
    };
    struct error error;
    assert_true(graph_options_set(
        &source.options, "nodes",
        scratch_write("nodes.csv", "id,lon,lat\n1,-0.5,51.25\n2,135,-34\n"), &error));
    serving_start(&source, 1);
#define MAP(more)                                                                                  \
    "{'type':'FeatureCollection','features':[{'type':'Feature','geometry':{'type':'LineString',"   \
    "'coordinates':[[-0.5,51.25],[135,-34]]},'properties':{'road':1,'from':1,'to':2,'length':5,'"  \
    "time':60" more "}}]}"
    assert_result(serving_call("curfew", "'explain':'geojson','queries':[[1,2,7],[1,3,7]]"),
                  "{'answers':[60,null],'details':[" MAP(
                      ",'departs':7") ",null],'errors':[{'reason':'no_coordinates',"
                                      "'message':'node 3 has no coordinates; add it to the --nodes "
                                      "file','at':[1]}]}");
    assert_result(serving_call("upgrade", "'explain':'geojson','from':1,'to':2,'queries':[2]"),
                  "{'answers':[58],'details':[" MAP(",'upgraded':true") "]}");
    assert_result(serving_call("closure", "'explain':'geojson','from':1,'to':2,'queries':[5]"),
                  "{'answers':[9],'details':[" MAP(",'closure_cost':9") "]}");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(limits_and_budgets_compare_exactly_however_they_are_spelled),
        cmocka_unit_test(a_departure_rounds_up_and_an_arrival_down),
        cmocka_unit_test(nodes_are_numbers_or_text_and_come_back_as_they_went_in),
        cmocka_unit_test(each_reason_is_told_once_with_every_position),
        cmocka_unit_test(a_bad_node_in_a_matrix_blanks_its_row_or_column),
        cmocka_unit_test(a_large_batch_keeps_its_order_across_slices_in_any_spelling),
        cmocka_unit_test(samples_are_valid_and_depend_on_the_seed_alone),
        cmocka_unit_test(geojson_has_a_line_for_each_road_and_tells_of_a_node_with_no_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
