#include "tests/bench/util.h"

#include "protocol/clock.h"
#include "protocol/number.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void fail(const char *pattern, ...) {
    va_list values;
    va_start(values, pattern);
    fputs("bench: ", stderr);
    vfprintf(stderr, pattern, values);
    fputc('\n', stderr);
    va_end(values);
    exit(1);
}

void *allocate(size_t count, size_t size) {
    void *block = calloc(count ? count : 1, size);
    if (!block)
        fail("out of memory");
    return block;
}

char *format(const char *pattern, ...) {
    char *text;
    va_list values;
    va_start(values, pattern);
    int length = vasprintf(&text, pattern, values);
    va_end(values);
    if (length < 0)
        fail("out of memory");
    return text;
}

FILE *file_open(const char *path, const char *mode) {
    FILE *file = fopen(path, mode);
    if (!file)
        fail("cannot open %s: %s", path, strerror(errno));
    return file;
}

void file_close(FILE *file) {
    int failed = ferror(file);
    if (fclose(file) != 0 || failed)
        fail("cannot finish a file: %s", strerror(errno));
}

char *file_text(const char *path) {
    FILE *file = file_open(path, "r");
    char *text = NULL;
    size_t room = 0;
    ssize_t length = getdelim(&text, &room, '\0', file);
    file_close(file);
    if (length >= 0)
        return text;
    free(text);
    return allocate(1, 1);
}

void file_write_line(FILE *file, const int64_t *numbers, size_t count) {
    for (size_t i = 0; i < count; i++) {
        fputs_unlocked(number_text(numbers[i], 0).text, file);
        fputc_unlocked(i + 1 < count ? ' ' : '\n', file);
    }
}

double seconds_now(void) {
    return (double)clock_now_ns() / NS_PER_SECOND;
}

void seconds_sleep(double seconds) {
    int64_t ns = (int64_t)(seconds * NS_PER_SECOND);
    nanosleep(&(struct timespec){ns / NS_PER_SECOND, ns % NS_PER_SECOND}, NULL);
}
