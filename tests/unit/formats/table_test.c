/* CSV as people save and type it, and what is refused. */
#include "tests/unit/formats/loading.h"

#define CLEAN "1>2 length=1.5; 2>3 length=20"
#define HEAD "from,to,length\n"

TEST(any_line_ends_will_do) {
    assert_roads("from,to,length\n1,2,1.5\n2,3,20", "", CLEAN);
    assert_roads("from,to,length\r\n1,2,1.5\r\n2,3,20\r\n", "", CLEAN);
    assert_roads("from,to,length\r1,2,1.5\r2,3,20\r", "", CLEAN);
    assert_roads("from,to,length\r\r\n1,2,1.5\n2,3,20\r", "", CLEAN);
}

TEST(commas_semicolons_and_tabs_separate) {
    assert_roads("from;to;length\n1;2;1.5\n2;3;20\n", "", CLEAN);
    assert_roads("from\tto\tnote\tlength\n1\t2\t\t1.5\n2\t3\ta;b,c\t20\n", "", CLEAN);
    assert_roads("from;to;length;a, b, c, d, e\n1;2;1.5;\n2;3;20;\n", "", CLEAN);
    assert_refused("from|to|length\n1|2|3\n", "", "part them with commas, semicolons or tabs");
}

TEST(cells_may_be_quoted_and_padded) {
    assert_roads("\"from\",\"to\",\"length\"\n\"1\",\"2\",\"1.5\"\n 2 , \" 3 \" ,\t20\xc2\xa0\n",
                 "", CLEAN);
    assert_roads(HEAD "\"a,b\",\"say \"\"hi\"\"\",1\n", "", "'a,b'>'say \"hi\"' length=1");
    assert_roads("from,to,length,note\n1,2,1.5,12\" pipe\n2,3,20,6\" pipe\n", "", CLEAN);
}

TEST(a_quoted_cell_may_span_lines_and_the_log_says_so) {
    assert_roads("from,to,length,\"a\nnote\"\n1,2,1.5,x\n2,3,20,y\n", "", CLEAN);
    assert_roads("from,to,note,length\n1,2,\"a\r\n\r\nb\",1.5\n2,3,,20\n", "", CLEAN);
    assert_logged("lines 2 to 4 are one row");
    assert_refused("from,to,note,length\n1,2,\"a\nb\",1\n2,3,,x\n", "",
                   "line 4, column \"length\"");
}

TEST(titles_blank_rows_and_rows_of_empty_cells_are_skipped) {
    assert_roads("Roads of \"Old Town, 2024,,\nsep=,\n\n,,\n" HEAD "\n1,2,1.5\n,,\n \n\"\",,,,\n"
                 "2,3,20\n,\n\n",
                 "", CLEAN);
    assert_logged("the header is line 5");
    assert_roads("city roads\na list\n" HEAD "1,2,1.5\n2,3,20\n", "", CLEAN);
}

TEST(a_title_may_start_with_a_number) {
    assert_roads("2024 road survey\n" HEAD "1,2,1.5\n2,3,20\n", "", CLEAN);
    assert_roads("2024\r\r1 of 2\r\"u\"; \"v\";cost\r1;2;1,5\r2;3;20\r", "", CLEAN);
    assert_roads("2020_key\tfrom\tto\tlength\n0\t1\t2\t1.5\n0\t2\t3\t20\n", "", CLEAN);
    assert_refused("2\t1\t1\t2\n1\t2\tNaN\t7\n1\n9\n", "", "line 2: the length is \"NaN\"");
}

TEST(a_header_whose_cells_are_wrapped_keeps_every_column_in_place) {
    assert_roads("key;\"Road\nname\";from;to;length;note\n7;A;1;2;1,5;\n8;B;2;3;20;\n", "", CLEAN);
    assert_not_logged("skipped");
    assert_roads("Roads\n\nfrom,\"a\r\n\r\n\",\"\nb\",to,length\n1,,,2,1.5\n2,,,3,20\n", "", CLEAN);
    assert_logged("the header is line 3");
    assert_roads("\"From\nnode id\",\"To\nnode id\",\"Travel\ntime\"\n1,2,5\n", "", "1>2 time=5");
    assert_refused("from,\"a\nb\",end,length\n1,,2,5\n", "",
                   "line 1: no column is to; the columns are \"from\", \"a\\x0ab\", \"end\"");
    assert_refused("from,\"a\nb\",to\n1,,2\n", "", "line 1: no column is length");
}

TEST(a_stray_quote_in_a_title_is_no_part_of_the_header) {
    assert_roads("Pipes,12\" wide\n" HEAD "1,2,1.5\n2,3,20\n", "", CLEAN);
    assert_roads("12\" pipes\nkey,\"a\nb\",u,v,cost\n0,,1,2,1.5\n0,,2,3,20\n", "", CLEAN);
    assert_roads("\"Old Town\n" HEAD "1,2,1.5\n2,3,20\n", "", CLEAN);
    assert_roads("Map,\"Old Town\n" HEAD "1,2,1.5\n2,3,20\n", "", CLEAN);
    assert_roads("\"Old Town\n\"key\",\"u\",\"v\",\"cost\"\n0,1,2,1.5\n0,2,3,20\n", "", CLEAN);
    assert_roads("\"Roads of\nthe town\",,\n" HEAD "1,2,1.5\n2,3,20\n", "", CLEAN);
    assert_roads("\"\n" HEAD "1,2,1.5\n2,3,20\n", "", CLEAN);
}

TEST(empty_cells_at_the_end_of_a_row_do_not_count) {
    assert_roads("from,to,length,,\n1,2,1.5\n2,3,20,,,,\n", "", CLEAN);
    assert_roads(",from,to,length\n0,1,2,1.5\n1,2,3,20\n", "", CLEAN);
}

TEST(a_blank_cell_that_a_comma_in_a_number_may_have_pushed_out_gets_a_warning) {
    assert_roads("from,to,length,note\n1,2,5,\n2,3,1,234,\n", "", "1>2 length=5; 2>3 length=1");
    assert_logged("warning: line 3 has 5 cells, and the header has 4");
    assert_roads("from;to;length\n1;2;1,5;\n2;3;20;\n", "", CLEAN);
    assert_not_logged("warning");
}

TEST(numbers_may_have_exponents_signs_and_bare_points) {
    assert_roads(HEAD "1,2,15E-1\n2,3,+2e1\n", "", CLEAN);
    assert_roads(HEAD "1,2,.5\n2,3,5.\n3,4,-0.0\n", "",
                 "1>2 length=0.5; 2>3 length=5; 3>4 length=0");
}

TEST(a_decimal_comma_is_read_where_the_separator_is_no_comma) {
    assert_roads("from;to;length\n1;2;1,5\n2;3;2,0E1\n", "", CLEAN);
    assert_roads("from\tto\tlength\n1\t2\t1,5\n2\t3\t20\n", "", CLEAN);
    assert_refused(HEAD "1,2,\"1,5\"\n", "", "line 2, column \"length\": \"1,5\" has a comma");
}

TEST(what_may_be_thousands_is_refused_unless_other_numbers_settle_it) {
    assert_refused("from;to;length\n1;2;7\n2;3;1,234\n", "",
                   "roads.csv: line 3, column \"length\": \"1,234\" may be thousands or a decimal");
    assert_refused("from\tto\tlength\n1\t2\t1,234\n2\t3\t2.5\n", "", "\"1,234\" may be thousands");
    assert_refused("from;to;length\n1;2;1.234\n2;3;2,5\n", "", "\"1.234\" may be thousands");
    assert_refused("from;to;length\n1;2;1.234,5\n", "", "write numbers like 1234.5");
    assert_refused(HEAD "1,2,\"1,234\"\n", "", "\"1,234\" has a comma that may mark thousands");
    assert_refused(HEAD "1,2,1,234\n", "", "line 2: the row is long: \"234\" is in column 4");
    assert_roads("from;to;length\n1;2;1,234\n2;3;2,5\n", "", "1>2 length=1.234; 2>3 length=2.5");
    assert_roads("from;to;length\n1;2;1,2340\n", "", "1>2 length=1.234");
    assert_roads("from;to;length\n1;2;0,234\n", "", "1>2 length=0.234");
    assert_roads("from;to;length\n1;2;1.234\n", "", "1>2 length=1.234");
    assert_logged("warning: \"1.234\" on line 2 is read as a decimal");
    assert_roads("from\tto\tlength\n1\t2\t1.234\n", "", "1>2 length=1.234");
    assert_logged("warning: \"1.234\" on line 2 is read as a decimal");
}

TEST(an_unclosed_quote_swallows_no_rows) {
    assert_refused("from,to,length,note\n1,2,3,\"Main St\n2,3,4,x\n", "",
                   "roads.csv: line 2: the quote in column 4, before Main St");
    assert_refused("from,to,length,note\n1,2,3,\"Main St\n2,3,4,\"High St\"\n", "",
                   "line 2: the quote in column 4");
    assert_refused(HEAD "\"1\"x,2,3\n", "", "is not closed where a cell ends");
}

TEST(a_short_row_is_refused) {
    assert_refused(HEAD "1,2,3\n\n4,5\n", "",
                   "roads.csv: line 4: the row \"4,5\" is short: it ends after column 2, and the "
                   "header has 3; complete the row");
    assert_refused("from,to,length,note\n1,2,3\n", "", "is short");
    assert_refused(HEAD "1,2,3\nExported on Monday\n", "", "line 3");
}

TEST(a_row_of_totals_is_no_road) {
    assert_refused("id,u,v,cost\n1,1,2,5\n2,2,3,5\nTotal,3,5,10\n,,,\n", "",
                   "line 4: the last row looks like a sum of the others");
    assert_roads(HEAD "Total,Esso,5\nEsso,Total,5\n", "",
                 "'Total'>'Esso' length=5; 'Esso'>'Total' length=5");
}

TEST(what_is_no_number_is_refused_with_its_place) {
    assert_refused(HEAD "1,2,3\r\n2,3,NaN\r\n", "",
                   "roads.csv: line 3, column \"length\": \"NaN\" is not a number; write one like");
    assert_refused(HEAD "1,2,inf\n", "", "\"inf\" is not a number");
    assert_refused(HEAD "1,2,12 m\n", "", "\"12 m\" is not a number");
    assert_refused(HEAD "1,2,1 234\n", "", "\"1 234\" is not a number");
    assert_refused(HEAD "1,2,\x1b[2J\n", "", "\"\\x1b[2J\" is not a number");
    assert_refused(HEAD "1,2,3\n" HEAD, "",
                   "line 3, column \"length\": \"length\" repeats the header");
    assert_refused(HEAD "1,2,1e19\n", "", "line 2, column \"length\": \"1e19\" does not fit");
}

TEST(a_blank_or_negative_cell_with_no_meaning_is_refused) {
    assert_refused(HEAD "1,2,3\n2,3,\n", "", "line 3, column \"length\": the cell is blank");
    assert_refused(HEAD "1,2,\n2,3,4\n", "", "line 2, column \"length\": the cell is blank");
    assert_refused("from,to,length,time\n1,2,3,\n2,3,4,5\n", "",
                   "line 2, column \"time\": the cell is blank, though line 3 has \"5\"");
    assert_refused(HEAD "1,,3\n", "", "line 2, column \"to\": the cell is blank");
    assert_refused(HEAD "1,2,-1\n", "", "line 2, column \"length\": \"-1\" is negative");
    assert_refused("from,to,time,upgrade_gain\n1,2,3,-1\n", "", "\"-1\" is negative");
    assert_refused("from,to,length,temperature\n1,2,3,-0.0000001\n", "", "is negative");
    assert_refused("from,to,time,opens\n1,2,3,-5\n", "", "\"-5\" is negative");
}

TEST(a_column_that_is_blank_throughout_counts_as_absent) {
    assert_roads("id,from,to,length,time,reverse_cost,two_way,upgrade_gain,opens,temperature\n"
                 ",1,2,1.5,, ,,,,\n,2,3,20,,,,,,\n",
                 "", CLEAN);
    assert_logged("column \"time\" is blank throughout");
    assert_logged("column \"opens\" is blank throughout");
    assert_roads("from,to,length,distance\n1,2,,1.5\n2,3,,20\n", "", CLEAN);
    assert_roads("from,to,time,travel_time\n1,2,,5\n", "", "1>2 time=5");
    assert_refused("from,to,length,distance\n1,2,,1.5\n2,3,7,20\n", "",
                   "line 2, column \"length\"");
}

TEST(a_table_with_no_roads_is_refused) {
    assert_refused(HEAD, "", "the file ends with no roads");
    assert_refused(",,\n,,\n", "", "the file ends with no roads");
    assert_refused("\"\",\"\"\n", "--no-header", "the file ends with no roads");
}

TEST(parallel_roads_loops_and_zero_lengths_are_legal) {
    assert_roads(HEAD "1,2,9\n1,2,4\n2,2,0\n7,8,0\n", "",
                 "1>2 length=9; 1>2 length=4; 2>2 length=0; 7>8 length=0");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_line_ends_will_do),
        cmocka_unit_test(commas_semicolons_and_tabs_separate),
        cmocka_unit_test(cells_may_be_quoted_and_padded),
        cmocka_unit_test(a_quoted_cell_may_span_lines_and_the_log_says_so),
        cmocka_unit_test(titles_blank_rows_and_rows_of_empty_cells_are_skipped),
        cmocka_unit_test(a_title_may_start_with_a_number),
        cmocka_unit_test(a_header_whose_cells_are_wrapped_keeps_every_column_in_place),
        cmocka_unit_test(a_stray_quote_in_a_title_is_no_part_of_the_header),
        cmocka_unit_test(empty_cells_at_the_end_of_a_row_do_not_count),
        cmocka_unit_test(a_blank_cell_that_a_comma_in_a_number_may_have_pushed_out_gets_a_warning),
        cmocka_unit_test(numbers_may_have_exponents_signs_and_bare_points),
        cmocka_unit_test(a_decimal_comma_is_read_where_the_separator_is_no_comma),
        cmocka_unit_test(what_may_be_thousands_is_refused_unless_other_numbers_settle_it),
        cmocka_unit_test(an_unclosed_quote_swallows_no_rows),
        cmocka_unit_test(a_short_row_is_refused),
        cmocka_unit_test(a_row_of_totals_is_no_road),
        cmocka_unit_test(what_is_no_number_is_refused_with_its_place),
        cmocka_unit_test(a_blank_or_negative_cell_with_no_meaning_is_refused),
        cmocka_unit_test(a_column_that_is_blank_throughout_counts_as_absent),
        cmocka_unit_test(a_table_with_no_roads_is_refused),
        cmocka_unit_test(parallel_roads_loops_and_zero_lengths_are_legal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
