/* The parameters of all methods. */
#pragma once

#include <string.h>

enum parameter {
    /* The lists, which may be huge. */
    PARAMETER_QUERIES,
    PARAMETER_SOURCES,
    PARAMETER_TARGETS,
    LIST_COUNT,
    PARAMETER_GRAPH = LIST_COUNT,
    PARAMETER_OF,
    PARAMETER_FROM,
    PARAMETER_TO,
    PARAMETER_BY,
    PARAMETER_GIVEN,
    PARAMETER_EXPLAIN,
    PARAMETER_NUMBERS,
    PARAMETER_COUNT,
    PARAMETER_SEED,
    PARAMETER_UNKNOWN,
};

static inline const char *parameter_name(enum parameter parameter) {
    static const char *const names[PARAMETER_UNKNOWN] = {
        "queries", "sources", "targets", "graph",   "of",    "from", "to",
        "by",      "given",   "explain", "numbers", "count", "seed",
    };
    return names[parameter];
}

static inline enum parameter parameter_named(const char *name) {
    enum parameter parameter = 0;
    while (parameter < PARAMETER_UNKNOWN && strcmp(name, parameter_name(parameter)) != 0)
        parameter++;
    return parameter;
}

/* For sets of parameters. */
#define TAKES(name) (1U << PARAMETER_##name)
