/* Which column takes which role, and which way the roads run. */
#include "tests/unit/formats/loading.h"

#define ONE "1>2 length=5"
#define GRUFF "2 1 1 2\n1 2 5 7\n1\n9\n"
#define DIMACS "p sp 2 1\na 1 2 5\n"

TEST(every_role_has_its_own_name) {
    assert_roads(
        "closes,opens,temperature,upgrade_gain,closure_cost,time,length,two_way,id,to,from\n"
        "9,8,7,6,5,4,3,yes,r,2,1\n",
        "",
        "#'r' 1=2 length=3 time=4 heat=21 closure_cost=5 upgrade_gain=6 temperature=7 "
        "opens=8 closes=9");
}

TEST(the_names_of_other_tools_are_known) {
    assert_roads("u,v,distance\n1,2,5\n", "", ONE);
    assert_logged("from=\"u\", to=\"v\", length=\"distance\"");
    assert_roads("source,target,weight\n1,2,5\n", "", ONE);
    assert_roads("cost,src,dst,edge_id\n5,1,2,8\n", "", "#8 " ONE);
    assert_roads("link_id,from_node_id,to_node_id,travel_time\n8,1,2,5\n", "", "#8 1>2 time=5");
    assert_roads("from,to,cost,length,weight\n1,2,x,5,y\n", "", ONE);
}

TEST(headers_ignore_case_and_stray_spaces_and_may_be_cut_to_ten_letters) {
    assert_roads(" FROM ,\" To\",Length\t\n1,2,5\n", "", ONE);
    assert_roads("From Node ID,to-node-id,Travel  Time\n1,2,5\n", "", "1>2 time=5");
    assert_roads("from_node_,to_node_id,travel_tim,closure_co,upgrade_ga\n1,2,5,6,1\n", "",
                 "1>2 time=5 closure_cost=6 upgrade_gain=1");
    assert_refused("from_node,to,length\n1,2,5\n", "", "no column is from");
}

TEST(two_columns_for_one_role_are_refused_until_one_is_chosen) {
    assert_refused("from,to,length,Length\n1,2,5,6\n", "",
                   "roads.csv: line 1: two columns could be length: \"length\" and \"Length\"; "
                   "choose one with --column length=3 or --column length=4");
    assert_refused("from,u,to,length\n1,1,2,5\n", "", "two columns could be from");
    assert_refused("from,to,distance,cost\n1,2,5,6\n", "", "two columns could be length");
    assert_refused("from,to,time,opens,opens\n1,2,5,6,\n2,3,5,,6\n", "", "could be opens");
    assert_refused("from,to,m,m\n1,2,5,6\n", "--column length=m", "two columns could be length");
    assert_roads("from,to,length,length\n1,2,6,5\n", "--column length=4", ONE);
    assert_roads("from,to,distance,cost\n1,2,5,6\n", "--column closure_cost=cost",
                 ONE " closure_cost=6");
    assert_roads("from,to,length,note,note\n1,2,5,a,b\n", "", ONE);
}

TEST(a_missing_column_is_refused_with_the_way_to_supply_it) {
    assert_refused(
        "My roads\nstart,end,length\n1,2,5\n", "",
        "line 2: no column is from; the columns are \"start\", \"end\", \"length\"; name "
        "the ends with --column from=HEADER");
    assert_refused("from;end;length\n1;2;5\n", "", "no column is to");
    assert_refused("1,2,5\n2,3,5\n", "", "give --no-header");
    assert_refused("from,to,metres\n1,2,5\n", "", "name one with --column length=HEADER");
    assert_refused("from,to,length\n1,2,5\n", "--column time=secs",
                   "--column time=secs names no header, position or role that the file has");
    assert_refused("from,to,length\n1,2,5\n", "--column time=4", "--column time=4 names no");
    assert_refused("from,to,length\n1,2,5\n", "--column length=time", "length=time names no");
    assert_refused("from,to,length\n1,2,5\n", "--column from=to", "is both from and to");
}

TEST(a_source_is_a_header_a_position_another_role_or_nothing) {
    assert_roads("Title\nA,B,Länge (m)\n1,2,5\n",
                 "--column from=a --column to=2 --column length=Länge (m)", ONE);
    assert_roads("u,v,weight\n1,2,5\n", "--column time=length", ONE " time=5");
    assert_roads("u,v,m\n1,2,5\n", "--column length=m --column time=length", ONE " time=5");
    assert_roads("u,v,weight\n1,2,5\n", "--column time=length --column length=", "1>2 time=5");
    assert_roads("u,v,length,time\n1,2,5,x\n", "--column time=", ONE);
    assert_roads("u,v,length\n2,1,5\n", "--column from=to --column to=from", ONE);
    assert_roads("u,v,length\n1,2,5\n", "--column length=x --column length=length", ONE);
}

TEST(without_a_header_the_columns_are_from_to_and_length) {
    assert_roads("\n1,2,5\n2,3,6\n", "--no-header", ONE "; 2>3 length=6");
    assert_roads("1\t2\t5\n", "--no-header", ONE);
    assert_roads("1;2;1,5\n", "--no-header", "1>2 length=1.5");
    assert_roads("1,2,5,a;b\n", "--no-header", ONE);
    assert_roads("1,2,5\n", "--no-header --column time=3", "1>2 time=5");
    assert_roads("5,1,2\n", "--no-header --column from=2 --column to=3 --column length=1", ONE);
    assert_refused("from,to,length\n1,2,5\n", "--no-header", "line 1, column 3: \"length\" is not");
    assert_refused("1,2,5\n", "--no-header --column length=m", "names no header");
}

TEST(a_road_is_never_taken_for_the_header) {
    assert_refused("a,b,5\nb,c,6\n", "--column from=1 --column to=2 --column length=3",
                   "line 1: the header \"5\" is a number");
    assert_refused("1,2,3\n2,3,6\n", "--column from=1 --column to=2 --column length=3",
                   "give --no-header");
}

TEST(two_way_is_true_or_false_in_any_case_and_blank_is_one_way) {
    assert_roads("from,to,length,two_way\n1,2,0,TRUE\n1,2,0,Yes\n1,2,0,1\n1,2,0,t\n"
                 "1,2,0,False\n1,2,0,NO\n1,2,0,0.0\n1,2,0,\n",
                 "",
                 "1=2 length=0; 1=2 length=0; 1=2 length=0; 1=2 length=0; "
                 "1>2 length=0; 1>2 length=0; 1>2 length=0; 1>2 length=0");
    assert_refused("from,to,length,oneway\n1,2,5,-1\n", "",
                   "line 2, column \"oneway\": \"-1\" is neither true nor false");
}

TEST(directed_or_oneway_false_is_two_way) {
    const char *roads = "1=2 length=5; 2>3 length=5; 3>4 length=5";
    assert_roads("from,to,length,directed\n1,2,5,0\n2,3,5,1\n3,4,5,\n", "", roads);
    assert_roads("from,to,length,oneway\n1,2,5,False\n2,3,5,True\n3,4,5,\n", "", roads);
    assert_roads("from,to,length,One-way\n1,2,5,no\n2,3,5,yes\n3,4,5,\n",
                 "--column two_way=One-way", roads);
    assert_roads("from,to,length,directed\n1,2,5,0\n2,1,5,0\n", "", "1=2 length=5; 2=1 length=5");
}

TEST(oneway_is_ignored_where_most_streets_have_a_row_back) {
    const char *doubled = "u,v,length,oneway\n1,2,5,False\n2,1,7,False\n2,3,1,False\n3,3,1,False\n";
    assert_roads(doubled, "", "1>2 length=5; 2>1 length=7; 2>3 length=1; 3>3 length=1");
    assert_logged("column \"oneway\" is ignored");
    assert_roads(doubled, "--column two_way=oneway",
                 "1=2 length=5; 2=1 length=7; 2=3 length=1; 3=3 length=1");
    assert_roads("u,v,length,oneway\n1,2,5,no\n2,1,5,no\n2,3,5,no\n2,3,5,no\n", "",
                 "1=2 length=5; 2=1 length=5; 2=3 length=5; 2=3 length=5");
    assert_not_logged("ignored");
}

#define PGROUTING "source,target,cost,reverse_cost\n1,2,5,7.5\n2,3,4,-1\n3,4,-1,6\n4,5,-1,-1\n"

TEST(reverse_cost_gives_a_length_each_way_and_a_negative_one_removes_that_way) {
    assert_roads(PGROUTING, "", "1=2 length=5/7.5; 2>3 length=4; 4>3 length=6; 4x5 length=0");
    assert_roads("u,v,length,reverse_cost,temperature\n1,2,5,7,2\n", "--column time=length",
                 "1=2 length=5/7 time=5/7 heat=10/14 temperature=2");
    assert_roads("u,v,a,b\n1,2,-1,7\n", "--column length=a --column reverse_cost=b",
                 "2>1 length=7");
    assert_roads("u,v,cost,reverse_cost,oneway\n1,2,5,5,REVERSED\n", "", "1=2 length=5");
    assert_logged("column \"oneway\" is ignored, since reverse_cost");
    assert_refused("u,v,cost,reverse_cost\n1,2,5,5\n2,3,5,\n", "",
                   "line 3, column \"reverse_cost\"");
    assert_refused("u,v,cost,reverse_cost\n1,2,-1,\n", "", "\"-1\" is negative");
}

TEST(beside_a_length_the_costs_give_only_the_directions) {
    const char *table = "source,target,length,cost,reverse_cost\n1,2,50,5,7\n2,3,60,-6,6\n";
    assert_roads(table, "", "1=2 length=50; 3>2 length=60");
    assert_logged("--column length=cost");
    assert_roads(table, "--column length=cost", "1=2 length=5/7; 3>2 length=6");
    assert_roads(table, "--column time=cost", "1=2 length=50 time=5/7; 3>2 length=60 time=6");
}

TEST(neither_of_the_two_costs_is_ever_passed_over) {
    assert_refused("u,v,length,cost,reverse_cost\n1,2,50,,7\n2,3,60,-1,6\n", "",
                   "line 2, column \"cost\": the cell is blank, though line 3 has \"-1\"");
    assert_roads("u,v,length,cost,reverse_cost\n1,2,5,,7\n", "", "1=2 length=5/7");
    const char *times = "u,v,time,back\n1,2,5,9\n";
    assert_refused(times, "--column reverse_cost=back", "no column is the length forward");
    assert_roads(times, "--column reverse_cost=back --column length=time",
                 "1=2 length=5/9 time=5/9");
}

TEST(the_two_way_option_takes_the_lesser_length) {
    assert_roads(PGROUTING "5,6,9,8\n", "--two-way",
                 "1=2 length=5; 2=3 length=4; 4=3 length=6; 4x5 length=0; 5=6 length=8");
    assert_roads("u,v,length\n1,2,5\n", "--two-way", "1=2 length=5");
    assert_roads(DIMACS, "--two-way", "1=2 length=5");
    assert_roads(GRUFF, "--two-way", "1=2 length=5 closure_cost=7");
}

TEST(a_role_can_be_the_source_in_any_format) {
    assert_roads(DIMACS, "--column time=length", ONE " time=5");
    assert_logged("dimacs columns: from, to, length, time=length");
    assert_roads(GRUFF, "--column length=closure_cost --column closure_cost=length",
                 "1>2 length=7 closure_cost=5");
    assert_roads(GRUFF, "--column temperature=closure_cost --column closure_cost=",
                 ONE " heat=35 temperature=7");
    assert_roads(DIMACS, "--column from=to --column to=from", "2>1 length=5");
    assert_logged("dimacs columns: from=to, to=from, length");
}

TEST(an_option_that_cannot_apply_is_not_ignored_in_silence) {
    assert_refused(DIMACS, "--column length=metres", "--column length=metres cannot apply");
    assert_refused(DIMACS, "--column length=time", "--column length=time cannot apply");
    assert_refused(GRUFF, "--column from=2", "--column from=2 cannot apply");
    assert_refused(GRUFF, "--column id=length", "--column id=length cannot apply");
    assert_roads(DIMACS, "--no-header --format dimacs", ONE);
    assert_logged("--no-header is ignored");
}

TEST(a_later_option_overrides_an_earlier) {
    struct graph_options options =
        options_from("--format csv --nodes a --decimals 1 --format auto --nodes  --decimals 2");
    assert_int_equal(options.format, FORMAT_UNKNOWN);
    assert_null(options.nodes);
    assert_int_equal(options.decimals, 2);
}

TEST(a_wrong_option_gets_the_values_that_would_do) {
    static const char *const cases[][3] = {
        {"format", "xlsx", "dimacs or auto"},
        {"column", "lenght=m", "ROLE is from, to"},
        {"column", "length", "ROLE=SOURCE"},
        {"column", "heat=m", "ROLE=SOURCE"},
        {"column", "to=", "name its column"},
        {"day", "0", "above 0"},
        {"day", "-5", "above 0"},
        {"day", "2e18", "up to 1e18"},
        {"decimals", "19", "from 0 to 18"},
        {"decimals", "1.5", "whole number"},
        {"day", NULL, "needs a value"},
        {"night", "1", "no graph option"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct graph_options options = graph_options_default();
        struct error error;
        assert_false(graph_options_set(&options, cases[i][0], cases[i][1], &error));
        assert_contains(error.message, cases[i][2]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_role_has_its_own_name),
        cmocka_unit_test(the_names_of_other_tools_are_known),
        cmocka_unit_test(headers_ignore_case_and_stray_spaces_and_may_be_cut_to_ten_letters),
        cmocka_unit_test(two_columns_for_one_role_are_refused_until_one_is_chosen),
        cmocka_unit_test(a_missing_column_is_refused_with_the_way_to_supply_it),
        cmocka_unit_test(a_source_is_a_header_a_position_another_role_or_nothing),
        cmocka_unit_test(without_a_header_the_columns_are_from_to_and_length),
        cmocka_unit_test(a_road_is_never_taken_for_the_header),
        cmocka_unit_test(two_way_is_true_or_false_in_any_case_and_blank_is_one_way),
        cmocka_unit_test(directed_or_oneway_false_is_two_way),
        cmocka_unit_test(oneway_is_ignored_where_most_streets_have_a_row_back),
        cmocka_unit_test(reverse_cost_gives_a_length_each_way_and_a_negative_one_removes_that_way),
        cmocka_unit_test(beside_a_length_the_costs_give_only_the_directions),
        cmocka_unit_test(neither_of_the_two_costs_is_ever_passed_over),
        cmocka_unit_test(the_two_way_option_takes_the_lesser_length),
        cmocka_unit_test(a_role_can_be_the_source_in_any_format),
        cmocka_unit_test(an_option_that_cannot_apply_is_not_ignored_in_silence),
        cmocka_unit_test(a_later_option_overrides_an_earlier),
        cmocka_unit_test(a_wrong_option_gets_the_values_that_would_do),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
