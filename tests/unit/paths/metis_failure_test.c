/* This program's own METIS_NodeND stands in for the library's. */
#include "tests/support/check.h"
#include "tests/support/random_graph.h"
#include "tests/unit/paths/answers.h"

#include <metis.h>

static int metis_status;
static int metis_calls;

/* NOLINTBEGIN(readability-non-const-parameter): the library's own signature */
int METIS_NodeND(idx_t *nvtxs, idx_t *xadj, idx_t *adjncy, idx_t *vwgt, idx_t *options, idx_t *perm,
                 idx_t *iperm) {
    (void)nvtxs, (void)xadj, (void)adjncy, (void)vwgt, (void)options, (void)perm, (void)iperm;
    metis_calls++;
    return metis_status;
}
/* NOLINTEND(readability-non-const-parameter) */

static void expect_order(struct random_graph_options options, int calls, const char *reason) {
    struct graph graph = random_graph(1, options);
    struct network network;
    metis_calls = 0;
    network_init_at(&network, &graph, INDEX_LABELS, NULL);
    assert_int_equal(metis_calls, calls);
    assert_int_equal(network.reports[0].built, !reason);
    if (reason)
        assert_contains(network.reports[0].why_skipped, reason);
    check_router(&network.routers[COLUMN_LENGTH], 1);
    network_finish(&network);
    graph_finish(&graph);
}

TEST(plain_search_answers_when_metis_fails) {
    struct random_graph_options options = {.nodes = 200, .roads = 2000};
    metis_status = METIS_ERROR_MEMORY;
    expect_order(options, 1, "too little memory");
    metis_status = METIS_ERROR;
    expect_order(options, 1, "METIS could not");
}

TEST(metis_is_not_called_for_a_tiny_graph) {
    expect_order((struct random_graph_options){.nodes = 30, .roads = 300}, 0, NULL);
}

TEST(metis_is_not_called_for_a_graph_with_no_small_separators) {
    expect_order((struct random_graph_options){.nodes = 10000, .roads = 100000}, 0, "separators");
    expect_order((struct random_graph_options){.nodes = 30000, .roads = 90000}, 0, "separators");
    expect_order((struct random_graph_options){.nodes = 30000, .roads = 50000}, 0, "separators");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(plain_search_answers_when_metis_fails),
        cmocka_unit_test(metis_is_not_called_for_a_tiny_graph),
        cmocka_unit_test(metis_is_not_called_for_a_graph_with_no_small_separators),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
