/* Loops that use every core. */
#pragma once

#include <stddef.h>

enum { PARALLEL_THREADS_MAX = 256 };

/* `thread` is below parallel_threads(), and no two tasks of one loop run with the same one at
 * once, so it can pick a scratch. */
typedef void parallel_task(void *context, size_t index, size_t thread);

/* Runs tasks 0 to count - 1, started in rising order, and returns when all are done. The caller
 * takes part, so the loop cannot fail. Threads start for each loop: give it 100 µs of work or
 * more. A loop inside a task runs on that task's thread alone. */
void parallel_for(size_t count, parallel_task *task, void *context);

/* The same, but on the caller's thread alone where `items` of a few nanoseconds each are too few
 * to pay for another. */
void parallel_for_items(size_t items, size_t count, parallel_task *task, void *context);

/* Lowers the priority of the calling thread, and of those that it starts, so that a thread with a
 * few microseconds of work need not wait for a core behind it. */
void parallel_step_back(void);

/* By default the cores that the process may use. Set it before any loop runs. */
size_t parallel_threads(void);
void parallel_set_threads(size_t threads);
