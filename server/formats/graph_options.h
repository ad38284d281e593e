/* The command line's options that say how to read a file. */
#pragma once

#include "protocol/number.h"
#include "server/base/error.h"
#include "server/formats/format.h"
#include "server/formats/role.h"

#include <stdbool.h>

/* A plain value: copy it for each file. Its strings stay the caller's. */
struct graph_options {
    const char *sources[ROLE_COUNT]; /* from --column; NULL where not given, "" to leave out */
    const char *nodes;               /* the file of coordinates, or NULL */
    struct decimal day;              /* 0 where not given */
    enum file_format format;
    int decimals; /* the most that a column keeps */
    bool no_header;
    bool two_way;
};

/* What holds when no option is given. */
struct graph_options graph_options_default(void);

/* Applies one option, named without its dashes: "format", "column", "no-header", "two-way",
 * "day", "decimals" or "nodes". `value` is NULL for the two that take none. False, with the
 * values that would do, for a wrong one. */
bool graph_options_set(struct graph_options *options, const char *name, const char *value,
                       struct error *error);

/* --day, else the file's own day unless that is 0, else the seconds of a real one. */
struct decimal graph_options_day(const struct graph_options *options, int64_t file_day);
