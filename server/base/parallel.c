#include "server/base/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <sys/resource.h>
#include <unistd.h>

enum { ITEMS_WORTH_A_THREAD = 16384, NICENESS = 5 };

struct loop {
    parallel_task *task;
    void *context;
    size_t count;
    atomic_size_t next_index;
    atomic_size_t next_thread;
};

static atomic_size_t thread_count;
static _Thread_local bool inside_loop;

size_t parallel_threads(void) {
    if (thread_count == 0) {
        cpu_set_t cores;
        bool known = sched_getaffinity(0, sizeof cores, &cores) == 0;
        parallel_set_threads(known ? (size_t)CPU_COUNT(&cores) : 1);
    }
    return thread_count;
}

void parallel_set_threads(size_t threads) {
    thread_count = threads < PARALLEL_THREADS_MAX ? threads : PARALLEL_THREADS_MAX;
}

void parallel_step_back(void) {
    id_t thread = (id_t)gettid();
    setpriority(PRIO_PROCESS, thread, getpriority(PRIO_PROCESS, thread) + NICENESS);
}

static void *take_part(void *argument) {
    struct loop *loop = argument;
    size_t thread = loop->next_thread++;
    inside_loop = true;
    for (size_t index = loop->next_index++; index < loop->count; index = loop->next_index++)
        loop->task(loop->context, index, thread);
    inside_loop = false;
    return NULL;
}

static void run_alone(size_t count, parallel_task *task, void *context) {
    for (size_t index = 0; index < count; index++)
        task(context, index, 0);
}

void parallel_for(size_t count, parallel_task *task, void *context) {
    size_t wanted = count < parallel_threads() ? count : parallel_threads();
    if (wanted < 2 || inside_loop) {
        run_alone(count, task, context);
        return;
    }
    struct loop loop = {.task = task, .context = context, .count = count};
    pthread_t helpers[PARALLEL_THREADS_MAX];
    size_t started = 0;
    while (started + 1 < wanted && pthread_create(&helpers[started], NULL, take_part, &loop) == 0)
        started++;
    take_part(&loop);
    while (started > 0)
        pthread_join(helpers[--started], NULL);
}

void parallel_for_items(size_t items, size_t count, parallel_task *task, void *context) {
    if (items < ITEMS_WORTH_A_THREAD)
        run_alone(count, task, context);
    else
        parallel_for(count, task, context);
}
