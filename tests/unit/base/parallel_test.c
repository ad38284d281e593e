#include "server/base/parallel.h"
#include "tests/support/check.h"

#include <stdatomic.h>

enum { THREADS = 5, TASKS = 200 };

struct tally {
    atomic_int runs[TASKS];
    atomic_int inside[THREADS];
    atomic_int clashes;
};

static void count_run(void *context, size_t index, size_t thread) {
    (void)thread;
    ((struct tally *)context)->runs[index]++;
}

static void run_inner_loop(void *context, size_t index, size_t thread) {
    struct tally *tally = context;
    tally->clashes += tally->inside[thread]++;
    parallel_for(index + 1, count_run, tally);
    tally->inside[thread]--;
}

TEST(every_task_runs_once_and_no_two_share_a_thread_number) {
    static struct tally tally;
    parallel_set_threads(THREADS);
    parallel_for(0, run_inner_loop, &tally);
    parallel_for(TASKS, run_inner_loop, &tally);
    assert_int_equal(tally.clashes, 0);
    for (int i = 0; i < TASKS; i++)
        assert_int_equal(tally.runs[i], TASKS - i);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_task_runs_once_and_no_two_share_a_thread_number),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
