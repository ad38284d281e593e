/* What every part of the benchmark needs. Each row runs in a process of its own, so a failure
 * simply ends that process, and nothing here returns an error. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* Says why on standard error and exits with status 1. */
_Noreturn void fail(const char *pattern, ...) __attribute__((format(printf, 1, 2)));

/* Zeroed. Pages that are never touched cost nothing. */
void *allocate(size_t count, size_t size);

/* A new string, which is kept until the process ends. */
char *format(const char *pattern, ...) __attribute__((format(printf, 1, 2)));

FILE *file_open(const char *path, const char *mode);
void file_close(FILE *file);

/* All of a small file, kept until the process ends. */
char *file_text(const char *path);

/* Writes the numbers on one line, with spaces between them. */
#define WRITE_LINE(file, ...)                                                                      \
    file_write_line(file, (const int64_t[]){__VA_ARGS__},                                          \
                    sizeof((const int64_t[]){__VA_ARGS__}) / sizeof(int64_t))
void file_write_line(FILE *file, const int64_t *numbers, size_t count);

/* The monotonic clock. */
double seconds_now(void);
void seconds_sleep(double seconds);
