/* Other programs, run from a test. Each function fails the test if it cannot do its job, if the
 * program hangs, or if a sanitizer reports on its standard error.
 *
 * A program runs in the top folder of the checkout, finds the built roadq and roadqd first on its
 * PATH, has the locale C.UTF-8, and is killed with its process group when the test program ends. */
#pragma once

#include "tests/support/wire.h"

#include <sys/types.h>

/* A list that ends in NULL: WORDS("roadq", "ping") */
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* A program that has ended. */
struct run {
    int status; /* its exit status, or 128 plus the signal that ended it */
    char *out;
    size_t out_length;
    char *err;
};

/* `input` may be NULL for none. `environment` may be NULL, or holds "NAME=VALUE" to set and
 * "NAME" to unset. */
struct run run_program(const char *const *words, const char *input, const char *const *environment);

/* A line for bash, with pipefail. */
struct run run_shell(const char *input, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

void run_finish(struct run *run);

/* Checks the status, all of standard output, and a part of standard error, then finishes the run.
 * A NULL `out` is not checked; a NULL `err_part` means that standard error is empty. */
#define assert_run(run, status, out, err_part)                                                     \
    run_check((run), (status), (out), (err_part), __FILE__, __LINE__)
void run_check(struct run run, int status, const char *out, const char *err_part, const char *file,
               int line);

/* A program that is running, with pipes to its standard input and from its standard output. */
struct process {
    pid_t pid;
    struct wire input;
    struct wire output;
    const char *err_path; /* the file that takes its standard error */
};

struct process process_start(const char *const *words, const char *const *environment);
bool process_has_ended(const struct process *process);

/* Closes its input and waits for its end. `out` is what had not been read yet. */
struct run process_wait(struct process *process);
