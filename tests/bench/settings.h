/* What the command line and the environment chose. Only main.c writes to it. */
#pragma once

#include <stddef.h>

enum { RUNS_MAX = 99 };

struct settings {
    const char *source;  /* the checkout */
    const char *inputs;  /* the folder of inputs */
    const char *scratch; /* a private folder, removed after each row */
    const char *roadqd;
    const char *roadq;
    const char *city;     /* NULL for the generated one */
    const char *city_csv; /* NULL for none */
    const char *peer;     /* the command for the row being run; NULL for none */
    size_t runs;
    double load_seconds;
    double soak_seconds;
};

extern struct settings settings;

const char *scratch_file(const char *name);
