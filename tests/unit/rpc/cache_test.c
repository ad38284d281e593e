/* The cache of ends, and what a tight budget does to requests. */
#include "protocol/codes.h"
#include "server/base/log.h"
#include "tests/support/random_graph.h"
#include "tests/support/serving.h"

static void serve_grid(uint32_t nodes, size_t budget) {
    log_direct(false, -1);
    serving_stop();
    memory_set_budget(1);
    serving_start_on_graph(random_graph(1, (struct random_graph_options){.nodes = nodes,
                                                                         .roads = 4 * nodes,
                                                                         .shape = SHAPE_GRID,
                                                                         .all_two_way = true,
                                                                         .most_value = 1000000}),
                           FORMAT_CSV);
    memory_set_budget(budget);
}

static uint64_t counter(enum counter which) {
    return serving.stats.counters[which];
}

static void ask_to(uint32_t to) {
    assert_contains(serving_call("closure", "'from':1,'to':%u,'queries':[1e30]", to),
                    "\"answers\"");
}

TEST(the_least_recently_used_ends_go_first) {
    serve_grid(400, SIZE_MAX);
    for (uint32_t to = 2; to < 2 + ENDS_CACHE_SLOTS; to++) {
        ask_to(1);
        ask_to(to);
    }
    assert_int_equal(counter(COUNTER_CACHE_MISSES), ENDS_CACHE_SLOTS + 1);
    assert_int_equal(counter(COUNTER_CACHE_EVICTIONS), 1);
    ask_to(3);
    assert_int_equal(counter(COUNTER_CACHE_MISSES), ENDS_CACHE_SLOTS + 1);
    ask_to(2);
    serving_call("closure", "'from':1,'to':2,'by':'time','queries':[]");
    serving_call("upgrade", "'from':1,'to':2,'queries':[]");
    assert_int_equal(counter(COUNTER_CACHE_MISSES), ENDS_CACHE_SLOTS + 4);
}

TEST(a_closures_roads_are_kept_only_once_they_are_asked_for) {
    serve_grid(400, SIZE_MAX);
    ask_to(7);
    size_t steps_alone = ends_cache_bytes(&serving.catalog->cache);
    for (int round = 0; round < 4; round++) {
        serving_call("closure", "'from':1,'to':%d,'queries':[1e30],'explain':true", 7 + round / 2);
        const cJSON *detail = cJSON_GetObjectItem(serving_result(), "details")->child;
        assert_true(cJSON_GetArraySize(cJSON_GetObjectItem(detail, "roads")) > 1000);
    }
    ask_to(8);
    assert_int_equal(counter(COUNTER_CACHE_MISSES), 3);
    assert_true(serving.catalog->cache.slots[0]->bytes > steps_alone);
}

TEST(the_cache_keeps_to_its_share_and_gives_way_to_a_request) {
    enum { BUDGET = 4000000 };
    serve_grid(400, BUDGET);
    for (uint32_t to = 1; to < 100; to++)
        ask_to(to);
    assert_in_range(ends_cache_bytes(&serving.catalog->cache), BUDGET / 10, BUDGET / 8);
    void *block = memory_alloc(MEMORY_BUFFER, BUDGET - 1000, 1);
    assert_non_null(block);
    assert_int_equal(ends_cache_bytes(&serving.catalog->cache), 0);
    memory_free(block);
}

TEST(ends_larger_than_the_whole_budget_are_still_answered_and_kept) {
    serve_grid(2500, 20000);
    ask_to(7);
    ask_to(7);
    ask_to(8);
    assert_int_equal(counter(COUNTER_CACHE_MISSES), 2);
    struct ends *held = ends_retain(serving.catalog->cache.slots[0]);
    assert_error(serving_call("closure", "'from':1,'to':9,'queries':[0]"), RPC_TRY_AGAIN,
                 "try again");
    ends_release(held);
    ask_to(9);
}

TEST(what_could_never_fit_is_told_apart_from_what_must_wait) {
    enum { BUDGET = 2000000 };
    serve_grid(400, BUDGET);
    assert_error(serving_call("sample", "'of':'route','count':900000"), RPC_TOO_LARGE, "--memory");
    assert_error(serving_call("sample", "'of':'route','count':20000000"), RPC_TOO_LARGE,
                 "--memory");
    void *others = memory_alloc(MEMORY_BUFFER, BUDGET - 50000, 1);
    assert_error(serving_call("sample", "'of':'route','count':20000"), RPC_TRY_AGAIN, "try again");
    assert_result(serving_call("ping", " "), "'pong'");
    memory_free(others);
    assert_contains(serving_call("sample", "'of':'route','count':20000"), "\"queries\"");
    assert_int_equal(counter(COUNTER_OVER_MEMORY), 3);
    assert_int_equal(memory_used(MEMORY_BUFFER), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_least_recently_used_ends_go_first),
        cmocka_unit_test(a_closures_roads_are_kept_only_once_they_are_asked_for),
        cmocka_unit_test(the_cache_keeps_to_its_share_and_gives_way_to_a_request),
        cmocka_unit_test(ends_larger_than_the_whole_budget_are_still_answered_and_kept),
        cmocka_unit_test(what_could_never_fit_is_told_apart_from_what_must_wait),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
