/* The threads that work on jobs. Jobs take turns, a step or a slice at a time, so a large one has
 * every thread when it is alone and delays a small one by about a millisecond. */
#pragma once

#include "server/base/parallel.h"
#include "server/rpc/job.h"

#include <sys/queue.h>
#include <uv.h>

/* The caller fills in the first two, and leaves the task alone until `done` is called. */
struct task {
    struct job *job;
    void (*done)(struct task *task); /* on the loop */
    size_t slice_count;
    size_t slices_begun;
    size_t slices_ended;
    STAILQ_ENTRY(task) link;
};

STAILQ_HEAD(task_queue, task);

struct worker {
    struct workers *all;
    pthread_t thread;
    struct path_scratch *scratch;
};

struct workers {
    int wake_loop; /* an eventfd, written when a task has finished */
    uv_poll_t poll;
    pthread_mutex_t lock; /* over the queues, the tasks in them, and `stopping` */
    pthread_cond_t has_work;
    struct task_queue ready;
    struct task_queue finished;
    bool stopping;
    size_t count;
    struct worker each[PARALLEL_THREADS_MAX];
};

/* Starts parallel_threads() of them. Stop them whether this succeeds or not. */
bool workers_start(struct workers *workers, uv_loop_t *loop, struct error *error);

void workers_submit(struct workers *workers, struct task *task);

/* Once every task is done. The loop must run once more, to close the handle. */
void workers_stop(struct workers *workers);
