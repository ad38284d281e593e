#include "tests/unit/formats/loading.h"

#define ROADS "1>2 length=5; 3>1 length=0"

TEST(arcs_are_one_way_roads_with_a_length) {
    assert_roads("c a map\nc\np sp 3 2\nc arcs\na 1 2 5\na 3 1 0\n", "", ROADS);
    assert_roads("\r\n  p  sp\t3 2 \r\n\r\na\t1  2 5.0 \r\n a 03 1 0", "", ROADS);
    assert_roads("p sp 2 1\na 1 2 1000000000000000001\n", "", "1>2 length=1000000000000000001");
    assert_roads("p sp 1 0\n", "", "");
}

TEST(a_table_that_starts_like_dimacs_is_still_a_table) {
    assert_roads("c\tfrom\tto\tlength\nx\t1\t2\t5\n", "", "1>2 length=5");
    assert_roads("p\tfrom\tto\tlength\nx\t1\t2\t5\n", "", "1>2 length=5");
    assert_roads("cost,from,to\n5,1,2\n", "", "1>2 length=5");
}

TEST(a_bad_line_is_refused_with_its_value) {
    assert_refused("p sp 2 1\na 1 2 5x\n", "", "line 2: \"5x\" is not a whole number");
    assert_refused("p sp 2 1\na 1 2 1.5\n", "", "as LENGTH in \"a FROM TO LENGTH\" must be");
    assert_refused("p sp 2 1\na 1 2 99999999999999999999\n", "", "fits in 64 bits");
    assert_refused("p sp 2 1\na 1 2 -5\n", "", "line 2: the length -5 is negative");
    assert_refused("p sp 2 1\na 1 3 5\n", "", "line 2: there is no node 3");
    assert_refused("p sp 2 1\na 0 1 5\n", "", "there is no node 0");
    assert_refused("p sp 2 1\na 1 2\n", "", "expected \"a FROM TO LENGTH\", but found \"a 1 2\"");
    assert_refused("p sp 2 1\na 1 2 5 6\n", "", "but found \"a 1 2 5 6\"");
    assert_refused("c\na 1 2 5\n", "", "line 2: expected \"p sp NODES ARCS\"");
    assert_refused("c\np max 2 1\n", "", "expected \"p sp NODES ARCS\"");
    assert_refused("c only this\n", "", "ends before its \"p sp NODES ARCS\" line");
    assert_refused("p aux sp co 1\nv 1 0 0\n", "", "give it with --nodes");
}

TEST(the_count_of_arcs_must_be_the_one_promised) {
    assert_refused("p sp 2 2\na 1 2 5\n", "", "line 2: the file ends after 1 of the 2 arcs");
    assert_refused("p sp 2 1\na 1 2 5\na 2 1 5\n", "", "line 3: \"a 2 1 5\" follows the 1 arcs");
}

TEST(absurd_counts_are_refused_at_once) {
    assert_refused("p sp 2 2000000000\n", "", "line 1: 2000000000 arcs are promised");
    assert_refused("p sp 2000000000 1\na 1 2 5\n", "", "line 1: 2000000000 nodes are promised");
    assert_refused("p sp 10000003 1\na 1 2 5\n", "", "from 1 to 10000002");
    assert_refused("p sp 500000000 500000000\na 1 2 5\n", "", "ends after 1 of the 500000000");
    assert_refused("p sp 0 0\n", "", "0 nodes are promised");
    assert_refused("p sp 2 -1\n", "", "-1 arcs are promised");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arcs_are_one_way_roads_with_a_length),
        cmocka_unit_test(a_table_that_starts_like_dimacs_is_still_a_table),
        cmocka_unit_test(a_bad_line_is_refused_with_its_value),
        cmocka_unit_test(the_count_of_arcs_must_be_the_one_promised),
        cmocka_unit_test(absurd_counts_are_refused_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
