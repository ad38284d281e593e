#include "server/daemon/workers.h"

#include <sys/eventfd.h>
#include <unistd.h>

/* These three run under the lock, and let go of it while they work. */

static void run_slice(struct worker *worker, struct task *task) {
    struct workers *workers = worker->all;
    size_t index = task->slices_begun++;
    bool has_more = task->slices_begun < task->slice_count;
    if (has_more)
        STAILQ_INSERT_TAIL(&workers->ready, task, link);
    pthread_mutex_unlock(&workers->lock);
    if (has_more)
        pthread_cond_signal(&workers->has_work);
    job_run_slice(task->job, worker->scratch, index);
    pthread_mutex_lock(&workers->lock);
    if (++task->slices_ended == task->slice_count)
        STAILQ_INSERT_TAIL(&workers->ready, task, link);
}

static void advance(struct worker *worker, struct task *task) {
    struct workers *workers = worker->all;
    pthread_mutex_unlock(&workers->lock);
    bool is_done = job_advance(task->job, worker->scratch, JOB_SLICED);
    pthread_mutex_lock(&workers->lock);
    task->slice_count = is_done ? 0 : job_slice_count(task->job);
    task->slices_begun = task->slices_ended = 0;
    STAILQ_INSERT_TAIL(is_done ? &workers->finished : &workers->ready, task, link);
    if (!is_done)
        return;
    pthread_mutex_unlock(&workers->lock);
    eventfd_write(workers->wake_loop, 1);
    pthread_mutex_lock(&workers->lock);
}

static void take_turn(struct worker *worker) {
    struct task *task = STAILQ_FIRST(&worker->all->ready);
    STAILQ_REMOVE_HEAD(&worker->all->ready, link);
    if (task->slices_begun < task->slice_count)
        run_slice(worker, task);
    else
        advance(worker, task);
}

static void *work(void *argument) {
    struct worker *worker = argument;
    struct workers *workers = worker->all;
    parallel_step_back();
    pthread_mutex_lock(&workers->lock);
    while (!workers->stopping) {
        if (STAILQ_EMPTY(&workers->ready))
            pthread_cond_wait(&workers->has_work, &workers->lock);
        else
            take_turn(worker);
    }
    pthread_mutex_unlock(&workers->lock);
    return NULL;
}

static void hand_back(uv_poll_t *poll, int status, int events) {
    (void)status;
    (void)events;
    struct workers *workers = poll->data;
    eventfd_read(workers->wake_loop, &(eventfd_t){0});
    pthread_mutex_lock(&workers->lock);
    struct task *task = STAILQ_FIRST(&workers->finished);
    STAILQ_INIT(&workers->finished);
    pthread_mutex_unlock(&workers->lock);
    while (task) {
        struct task *next = STAILQ_NEXT(task, link);
        task->done(task);
        task = next;
    }
}

/* Not uv_async_t: in libuv 1.44 the loop spins until the sender's call returns, and the loop, once
 * woken, has often just taken that worker's core. */
static bool watch_for_finished(struct workers *workers, uv_loop_t *loop, struct error *error) {
    workers->wake_loop = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    int failure = workers->wake_loop < 0 ? uv_translate_sys_error(errno)
                                         : uv_poll_init(loop, &workers->poll, workers->wake_loop);
    if (failure)
        return error_set(error,
                         "cannot start the workers: %s; raise the limit of open files (ulimit -n)",
                         uv_strerror(failure));
    workers->poll.data = workers;
    uv_poll_start(&workers->poll, UV_READABLE, hand_back);
    return true;
}

bool workers_start(struct workers *workers, uv_loop_t *loop, struct error *error) {
    *workers =
        (struct workers){.lock = PTHREAD_MUTEX_INITIALIZER, .has_work = PTHREAD_COND_INITIALIZER};
    STAILQ_INIT(&workers->ready);
    STAILQ_INIT(&workers->finished);
    if (!watch_for_finished(workers, loop, error))
        return false;
    for (; workers->count < parallel_threads(); workers->count++) {
        struct worker *worker = &workers->each[workers->count];
        *worker = (struct worker){.all = workers, .scratch = path_scratch_create()};
        int failure =
            worker->scratch ? pthread_create(&worker->thread, NULL, work, worker) : ENOMEM;
        if (failure) {
            path_scratch_destroy(worker->scratch);
            return error_set(error, "cannot start %zu threads: %s; lower --threads",
                             parallel_threads(), strerror(failure));
        }
    }
    return true;
}

void workers_submit(struct workers *workers, struct task *task) {
    task->slice_count = task->slices_begun = task->slices_ended = 0;
    pthread_mutex_lock(&workers->lock);
    STAILQ_INSERT_TAIL(&workers->ready, task, link);
    pthread_mutex_unlock(&workers->lock);
    pthread_cond_signal(&workers->has_work);
}

void workers_stop(struct workers *workers) {
    pthread_mutex_lock(&workers->lock);
    workers->stopping = true;
    pthread_mutex_unlock(&workers->lock);
    pthread_cond_broadcast(&workers->has_work);
    for (size_t i = 0; i < workers->count; i++) {
        pthread_join(workers->each[i].thread, NULL);
        path_scratch_destroy(workers->each[i].scratch);
    }
    if (workers->poll.data)
        uv_close((uv_handle_t *)&workers->poll, NULL);
    if (workers->wake_loop >= 0)
        close(workers->wake_loop);
}
