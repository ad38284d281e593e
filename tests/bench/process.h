/* Running and timing other programs. None outlives the process that started it.
 *
 * Linux counts what a parent holds at the fork towards its child's peak memory. So a row that
 * reports `bytes` holds nothing large: inputs are written by children, and checks stream. */
#pragma once

#include <sys/types.h>

#define ARGS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* One list after the other, kept until the process ends. */
const char *const *args_join(const char *const *first, const char *const *second);

struct process {
    const char *name;
    pid_t pid;
    double started;
};

struct usage {
    double seconds; /* by the wall clock, from the start to the end */
    double bytes;   /* peak resident memory */
};

/* The pid is 0 in the child. */
struct process process_fork(const char *name);

/* The streams are files, opened before the clock starts. NULL is /dev/null for `in` and `out`, and
 * our own standard error for `errors`. */
struct process process_start(const char *const *args, const char *in, const char *out,
                             const char *errors);

/* Both fail the row unless the exit status is 0. */
struct usage process_wait(struct process process);
struct usage process_run(const char *const *args, const char *in, const char *out);
