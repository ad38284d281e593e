/* The benchmark's rows. Each suite has a file, NAME_suite.c, and main.c lists them. */
#pragma once

#include "tests/bench/input.h"

#include <stddef.h>

struct row {
    const char *name;
    /* Measures, checks and reports, in a process of its own. */
    void (*run)(void);
    const char *peer; /* its NAME in --peer NAME=COMMAND; NULL if it takes none */
    const struct input *inputs[3];
};

struct suite {
    const char *name;
    const char *title;
    const struct row *rows;
    size_t row_count;
};

extern const struct suite problems_suite;
extern const struct suite load_suite;
extern const struct suite csv_suite;
extern const struct suite city_suite;
extern const struct suite explain_suite;
extern const struct suite soak_suite;
