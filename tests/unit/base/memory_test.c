#include "server/base/buffer.h"
#include "server/base/memory.h"
#include "tests/support/check.h"

enum { BUDGET = 400000 };

TEST(indexes_leave_a_quarter_of_the_budget_to_buffers) {
    memory_set_budget(BUDGET);
    assert_null(memory_alloc(MEMORY_INDEX, BUDGET / 4 * 3 + 1, 1));
    void *index = memory_alloc(MEMORY_INDEX, BUDGET / 4 * 3, 1);
    assert_null(memory_alloc(MEMORY_BUFFER, BUDGET / 4 + 1, 1));
    void *buffer = memory_alloc(MEMORY_BUFFER, BUDGET / 4, 1);
    void *small = memory_alloc(MEMORY_BUFFER, MEMORY_SMALL_BUFFER, 1);
    void *graph = memory_alloc(MEMORY_GRAPH, BUDGET, 2);
    assert_true(index && buffer && small && graph);
    assert_null(memory_resize(MEMORY_BUFFER, small, MEMORY_SMALL_BUFFER + 1, 1));
    memory_free(index);
    memory_free(buffer);
    memory_free(small);
    memory_free(graph);
    assert_int_equal(memory_available(MEMORY_BUFFER), BUDGET);
    assert_int_equal(memory_used(MEMORY_GRAPH), 0);
}

TEST(a_size_that_overflows_is_refused) {
    assert_null(memory_alloc(MEMORY_GRAPH, SIZE_MAX / 2 + 2, 2));
    assert_null(memory_zeroed(MEMORY_GRAPH, SIZE_MAX - 4, 1));
}

static void free_block(void *context) {
    void **block = context;
    memory_free(*block);
    *block = NULL;
}

TEST(the_reclaimer_runs_before_a_buffer_is_refused) {
    memory_set_budget(BUDGET);
    void *cached = memory_alloc(MEMORY_BUFFER, BUDGET, 1);
    void *block = memory_alloc(MEMORY_GRAPH, BUDGET / 2, 1);
    assert_false(memory_charge(block, MEMORY_BUFFER));
    memory_set_reclaimer(free_block, (void *)&cached);
    assert_true(memory_charge(block, MEMORY_BUFFER));
    memory_set_reclaimer(NULL, NULL);
    assert_null(cached);
    assert_int_equal(memory_used(MEMORY_BUFFER), BUDGET / 2);
    memory_free(block);
    assert_int_equal(memory_used(MEMORY_BUFFER) + memory_used(MEMORY_GRAPH), 0);
}

TEST(a_buffer_can_fill_the_budget_and_then_takes_nothing) {
    memory_set_budget(BUDGET);
    struct buffer buffer = {0};
    while (!buffer.refused)
        buffer_append_text(&buffer, "0123456789");
    size_t length = buffer.length;
    assert_in_range(length, BUDGET - 100, BUDGET);
    memory_set_budget(SIZE_MAX);
    buffer_append_text(&buffer, "x");
    assert_int_equal(buffer.length, length);
    buffer_truncate(&buffer, 3);
    buffer_append_text(&buffer, "x");
    assert_memory_equal(buffer.data, "012x", 4);
    buffer_finish(&buffer);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(indexes_leave_a_quarter_of_the_budget_to_buffers),
        cmocka_unit_test(a_size_that_overflows_is_refused),
        cmocka_unit_test(the_reclaimer_runs_before_a_buffer_is_refused),
        cmocka_unit_test(a_buffer_can_fill_the_budget_and_then_takes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
