/* Exact decimals, their bounds, and windows. */
#include "server/base/random.h"
#include "server/graph/bounds.h"
#include "tests/support/files.h"
#include "tests/unit/formats/loading.h"

#include <stdio.h>

#define HEAD "from,to,length\n"
#define HOT "from,to,length,temperature\n"
#define HOURS "from,to,time,opens,closes\n"

static int decimals_of(const char *text, const char *options, enum column column) {
    struct loaded_file file;
    load_or_fail(scratch_write("roads.csv", text), options, &file);
    int decimals = file.graphs->decimals[column];
    loaded_file_finish(&file);
    return decimals;
}

TEST(a_column_keeps_the_decimals_that_it_has_trailing_zeros_aside) {
    assert_int_equal(decimals_of(HEAD "1,2,5.000\n2,3,1e3\n", "", COLUMN_LENGTH), 0);
    assert_int_equal(decimals_of(HEAD "1,2,5.2500000000\n2,3,1.5\n", "", COLUMN_LENGTH), 2);
    assert_not_logged("round");
    assert_roads(HEAD "1,2,0.0001\n1,3,2000000000\n", "",
                 "1>2 length=0.0001; 1>3 length=2000000000");
    assert_roads(HEAD "1,2,9007199254740993\n", "", "1>2 length=9007199254740993");
}

TEST(past_the_ceiling_values_round_half_up_and_the_log_says_so) {
    assert_roads(HEAD "1,2,1.0000005\n2,3,1.00000049999999999999999999\n", "",
                 "1>2 length=1.000001; 2>3 length=1");
    assert_logged("length is rounded to 6 decimals");
    assert_not_logged("warning");
    assert_roads(HEAD "1,2,2.5\n2,3,2.45\n", "--decimals 0", "1>2 length=3; 2>3 length=2");
    assert_roads(HEAD "1,2,0.123456789\n", "--decimals 9", "1>2 length=0.123456789");
}

TEST(a_value_that_becomes_zero_gets_a_warning) {
    assert_roads(HEAD "1,2,4e-7\n2,3,0\n3,4,1e-999999\n", "",
                 "1>2 length=0; 2>3 length=0; 3>4 length=0");
    assert_logged("warning: rounding length turned 2 of its values into zero");
    assert_roads("from,to,cost,reverse_cost\n1,2,4e-7,-1\n", "", "1>2 length=0");
    assert_logged("warning: rounding length turned 1 of its values into zero");
    assert_roads(HOT "1,2,0.0001,0.0001\n", "", "1>2 length=0.0001 heat=0 temperature=0.0001");
    assert_logged("warning: rounding heat");
}

TEST(times_and_the_day_share_one_count) {
    struct loaded_file file;
    load_or_fail(
        scratch_write("roads.csv", "from,to,length,time,upgrade_gain,opens\n1,2,7,5,0.25,1\n"), "",
        &file);
    assert_int_equal(file.graphs->decimals[COLUMN_LENGTH], 0);
    assert_int_equal(file.graphs->decimals[COLUMN_CLOSES], 2);
    assert_int_equal(file.graphs->values[COLUMN_TIME][0], 500);
    assert_int_equal(file.graphs->values[COLUMN_OPENS][0], 100);
    assert_int_equal(file.graphs->day, 8640000);
    loaded_file_finish(&file);
    load_or_fail(scratch_write("roads.gr", "p sp 2 1\na 1 2 5\n"),
                 "--column time=length --day 24.5", &file);
    assert_int_equal(file.graphs->values[COLUMN_TIME][0], 50);
    assert_int_equal(file.graphs->values[COLUMN_LENGTH][0], 5);
    assert_int_equal(file.graphs->day, 245);
    loaded_file_finish(&file);
}

TEST(heat_is_the_stored_length_times_the_stored_temperature) {
    assert_roads(HOT "1,2,1.5,20.25\n", "", "1>2 length=1.5 heat=30.375 temperature=20.25");
    assert_int_equal(decimals_of(HOT "1,2,1.5,20.25\n", "", COLUMN_HEAT), 3);
    assert_roads(HOT "1,2,1.46,2.5\n", "--decimals 1", "1>2 length=1.5 heat=3.8 temperature=2.5");
    assert_logged("heat is rounded to 1 decimal;");
    assert_roads(HOT "1,2,1.000000000000000001,1.000000000000000001\n", "--decimals 18",
                 "1>2 length=1.000000000000000001 heat=1.000000000000000002 "
                 "temperature=1.000000000000000001");
}

TEST(adding_a_temperature_changes_no_length) {
    assert_roads(HOT "1,2,1000000000.123456,1000001\n", "",
                 "1>2 length=1000000000.123456 heat=1000001000123456.123 temperature=1000001");
    assert_logged("heat is rounded to 3 decimals, since an answer could overflow");
}

TEST(decimals_are_dropped_only_against_overflow_and_never_by_rounding_twice) {
    assert_roads(HEAD "1,2,1000000000000.000001\n", "", "1>2 length=1000000000000.000001");
    assert_roads(HEAD "1,2,100000000000000000\n2,1,0.4499999\n2,1,0.149999999\n", "",
                 "1>2 length=100000000000000000; 2>1 length=0.4; 2>1 length=0.1");
    assert_logged("length is rounded to 1 decimal, since an answer could overflow with more");
}

TEST(with_no_decimals_left_to_drop_the_file_is_refused) {
    assert_roads(HEAD "1,2,1537228672809129300\n", "", "1>2 length=1537228672809129300");
    assert_refused(HEAD "1,2,1537228672809129301\n", "", "length is so large that an answer could");
    assert_refused(HOT "1,2,1e10,1e10\n", "", "heat (length times temperature) is so large");
    assert_refused("u,v,cost,reverse_cost\n1,2,1,2e18\n", "", "length is so large");
    assert_roads("u,v,cost,reverse_cost\n1,2,1,2e18\n", "--two-way", "1=2 length=1");
    assert_roads("u,v,time,closure_cost\n1,2,1,9223372036854775806\n1,2,1,1\n", "",
                 "1>2 time=1 closure_cost=9223372036854775806; 1>2 time=1 closure_cost=1");
    assert_refused("u,v,time,closure_cost\n1,2,1,9223372036854775807\n1,2,1,1\n", "",
                   "closure_cost is so large");
    assert_refused(HOURS "1,2,1,,5\n2,3,1,,5\n3,4,1,,5\n", "--day 1e18", "time, or the day, is so");
}

TEST(a_file_that_could_overflow_is_refused_with_its_largest_value) {
    assert_refused("id,u,v,cost\n7,1,2,0.5\n8,A,B,9e18\n9,1,2,5\n", "",
                   "on road 8, from A to B, with the length 9000000000000000000;");
    assert_refused("u,v,cost,reverse_cost\n1,2,5,5\n2,3,1,2e18\n", "",
                   "road 2, from 2 to 3, with the length 2000000000000000000;");
    assert_refused(HOT "1,2,1e12,1\n2,3,10000000000.5,1e10\n", "",
                   "road 2, from 2 to 3, with the length 10000000000.5;");
    assert_refused("u,v,cost,reverse_cost\n1,2,1,1e308\n", "",
                   "line 2, column \"reverse_cost\": \"1e308\" does not fit");
    assert_refused("u,v,cost,reverse_cost\n1,2,-1,1e308\n", "", "column \"reverse_cost\"");
    assert_refused("u,v,cost,reverse_cost\n1,2,1e308,1\n", "", "column \"cost\"");
    assert_roads("u,v,length,cost,reverse_cost\n1,2,5,1e308,-1e308\n", "", "1>2 length=5");
}

TEST(the_largest_inputs_of_the_statements_are_within_bounds) {
    enum { ROADS = 300000 };
    static int64_t times[ROADS];
    static int64_t closings[ROADS];
    for (int road = 0; road < ROADS; road++)
        times[road] = INT64_C(1000000000000);
    struct graph graph = {.nodes.count = 100000, .roads.count = ROADS, .day = 86400};
    graph.values[COLUMN_TIME] = times;
    assert_true(bounds_hold(&graph, COLUMN_TIME));
    graph =
        (struct graph){.nodes.count = 90, .roads.count = 4005, .day = INT64_C(1000000000000000)};
    for (int road = 0; road < ROADS; road++)
        times[road] = closings[road] = graph.day - 1;
    graph.values[COLUMN_TIME] = times;
    graph.values[COLUMN_CLOSES] = closings;
    assert_true(bounds_hold(&graph, COLUMN_TIME));
    graph.nodes.count = 3000;
    assert_false(bounds_hold(&graph, COLUMN_TIME));
}

TEST(rounding_agrees_with_rounding_the_written_digits) {
    uint64_t seed = 4;
    for (int round = 0; round < 300; round++) {
        int ceiling = (int)random_between(&seed, 0, 9);
        char fraction[32] = "";
        int64_t expected = random_between(&seed, 0, 99999);
        int64_t whole = expected;
        for (int i = 0; i < 25; i++) {
            fraction[i] = "04599"[random_between(&seed, 0, 4)];
            expected = i < ceiling ? expected * 10 + fraction[i] - '0' : expected;
        }
        char text[128];
        char options[32];
        char roads[128];
        snprintf(text, sizeof text, HEAD "1,2,%d.%s\n", (int)whole, fraction);
        snprintf(options, sizeof options, "--decimals %d", ceiling);
        snprintf(roads, sizeof roads, "1>2 length=%s",
                 number_text(expected + (fraction[ceiling] >= '5'), ceiling).text);
        assert_roads(text, options, roads);
    }
}

TEST(a_time_of_day_is_a_number_or_a_clock_time) {
    assert_roads(HOURS "1,2,600,06:00,22:00\n1,2,600,6:00:30,24:00\n1,2,600,100,86400\n", "",
                 "1>2 time=600 opens=21600 closes=79200; 1>2 time=600 opens=21630 closes=86400; "
                 "1>2 time=600 opens=100 closes=86400");
    assert_roads(HOURS "1,2,5,12:30 AM,12:30:00 pm\n1,2,5,6:00AM,10:00 PM\n", "",
                 "1>2 time=5 opens=1800 closes=45000; 1>2 time=5 opens=21600 closes=79200");
    assert_roads(HOURS "1,2,5,6:00\u202fAM,10:00\u00a0PM\n", "",
                 "1>2 time=5 opens=21600 closes=79200");
    assert_refused(HOURS "1,2,5,6:60,\n", "",
                   "line 2, column \"opens\": \"6:60\" is not a time of day");
    assert_refused(HOURS "1,2,5,,13:00 PM\n", "", "is not a time of day");
    assert_refused(HOURS "1,2,05:00,,\n", "", "column \"time\": \"05:00\" is not a number");
}

TEST(blanks_are_the_ends_of_the_day_and_a_blank_gain_is_none) {
    assert_roads(HOURS "1,2,5,,10\n1,2,5,10,\n1,2,500,,\n", "--day 24",
                 "1>2 time=5 opens=0 closes=10; 1>2 time=5 opens=10 closes=24; "
                 "1>2 time=500 opens=0 closes=24");
    assert_roads("u,v,time,upgrade_gain\n1,2,5,\n1,2,5,1\n", "",
                 "1>2 time=5 upgrade_gain=0; 1>2 time=5 upgrade_gain=1");
}

TEST(a_window_may_span_midnight_or_be_shorter_than_its_road) {
    assert_roads(HOURS "1,2,600,09:00,08:00\n1,2,600,22:00,00:00\n1,2,600,1,2\n", "",
                 "1>2 time=600 opens=32400 closes=28800; 1>2 time=600 opens=79200 closes=86400; "
                 "1>2 time=600 opens=1 closes=2");
    assert_roads(HOURS "1,2,1,23.9,5\n", "--day 24 --decimals 0", "1>2 time=1 opens=0 closes=5");
}

TEST(a_window_whose_ends_are_equal_is_refused) {
    assert_refused(HOURS "1,2,5,08:00,288e2\n", "",
                   "line 2, column \"closes\": \"288e2\" is also when the road opens");
    assert_refused(HOURS "1,2,5,,00:00\n", "", "may mean always or never");
    assert_refused(HOURS "1,2,5,1.1,1.2\n", "--decimals 0", "road 1 opens at 1 and closes at 1");
    assert_refused(HOURS "1,2,5,23.9,0.1\n", "--decimals 0 --day 24", "always or never");
}

TEST(a_window_must_lie_inside_the_day) {
    assert_refused(HOURS "1,2,5,24:00,01:00\n", "",
                   "column \"opens\": \"24:00\" lies outside the day");
    assert_refused(HOURS "1,2,5,,25:00\n", "", "\"25:00\" lies outside the day, which lasts 86400");
    assert_refused(HOURS "1,2,5,,1440.00000001\n", "--day 1440", "which lasts 1440;");
    assert_refused(HOURS "1,2,5,06:00,\n", "--day 1440", "a clock time counts seconds");
    assert_refused(HOURS "1,2,5,,\n", "--day 0.4 --decimals 0", "the day rounds to 0");
}

TEST(the_day_option_replaces_an_escape_files_own) {
    const char *escape = "2 1 20 1\n0 1 3 19\n0 1 5\n";
    assert_roads(escape, "--day 30", "0=1 time=3 closes=19");
    assert_logged("--day replaces the file's own day");
    assert_refused(escape, "--day 10", "closes at 19, past the end of the day");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_column_keeps_the_decimals_that_it_has_trailing_zeros_aside),
        cmocka_unit_test(past_the_ceiling_values_round_half_up_and_the_log_says_so),
        cmocka_unit_test(a_value_that_becomes_zero_gets_a_warning),
        cmocka_unit_test(times_and_the_day_share_one_count),
        cmocka_unit_test(heat_is_the_stored_length_times_the_stored_temperature),
        cmocka_unit_test(adding_a_temperature_changes_no_length),
        cmocka_unit_test(decimals_are_dropped_only_against_overflow_and_never_by_rounding_twice),
        cmocka_unit_test(with_no_decimals_left_to_drop_the_file_is_refused),
        cmocka_unit_test(a_file_that_could_overflow_is_refused_with_its_largest_value),
        cmocka_unit_test(the_largest_inputs_of_the_statements_are_within_bounds),
        cmocka_unit_test(rounding_agrees_with_rounding_the_written_digits),
        cmocka_unit_test(a_time_of_day_is_a_number_or_a_clock_time),
        cmocka_unit_test(blanks_are_the_ends_of_the_day_and_a_blank_gain_is_none),
        cmocka_unit_test(a_window_may_span_midnight_or_be_shorter_than_its_road),
        cmocka_unit_test(a_window_whose_ends_are_equal_is_refused),
        cmocka_unit_test(a_window_must_lie_inside_the_day),
        cmocka_unit_test(the_day_option_replaces_an_escape_files_own),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
