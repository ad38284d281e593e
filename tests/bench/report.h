/* Figures from several runs, and the Markdown tables that show them. */
#pragma once

#include "tests/bench/process.h"
#include "tests/bench/settings.h"

#define MIB (1024.0 * 1024.0)

/* Sorts `values`. */
double median_of(double *values, size_t count);

/* One side of a comparison. A zeroed one is empty. */
struct runs {
    struct usage each[RUNS_MAX];
    size_t count;
};
void runs_add(struct runs *runs, struct usage usage);
double runs_seconds(const struct runs *runs); /* the median */
double runs_bytes(const struct runs *runs);   /* the highest */

enum unit { UNIT_SECONDS, UNIT_BYTES, UNIT_PER_SECOND, UNIT_COUNT };

/* A line of a table. It has at most one of the three targets. */
struct figure {
    const char *work;
    enum unit unit;
    double ours;
    double theirs;
    const char *beside; /* whose figure `theirs` is; NULL where there is none */
    double faster;      /* roadq is at least so many times as fast */
    double within;      /* ours is at most so many times theirs */
    double under;       /* ours is below this */
};

void report_suite(const char *title);

/* Names the row to which the next lines belong. */
void report_row(const char *name);
#define REPORT(...) report_figure((struct figure){.work = __VA_ARGS__})
void report_figure(struct figure figure);

/* A line with no figures. */
void report_note(const char *work, const char *result);
