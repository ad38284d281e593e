/* The command line's options that say how to read a file. */
#pragma once

#include "server/base/error.h"
#include "server/formats/format.h"

#include <stdbool.h>

/* A plain value: copy it for each file. Its strings stay the caller's. */
struct graph_options {
    enum file_format format;
};

/* What holds when no option is given. */
struct graph_options graph_options_default(void);

/* Applies one option, named without its dashes: "format", "column", "no-header", "two-way",
 * "day", "decimals" or "nodes". `value` is NULL for the two that take none. False, with the
 * values that would do, for a wrong one. */
bool graph_options_set(struct graph_options *options, const char *name, const char *value,
                       struct error *error);
