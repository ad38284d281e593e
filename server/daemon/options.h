/* roadqd's command line. */
#pragma once

#include "protocol/codes.h"
#include "server/catalog/catalog.h"
#include "server/rpc/limits.h"

#include <sys/types.h>

enum action { ACTION_SERVE, ACTION_SOLVE, ACTION_HELP, ACTION_VERSION };

/* The strings lie in argv. */
struct options {
    enum action action;
    const char *socket_path; /* NULL for the default */
    mode_t socket_mode;
    bool detach;
    const char *log_path;
    size_t threads; /* 0 for one a core */
    size_t memory;  /* 0 for half of what there is */
    struct limits limits;
    struct graph_source *sources; /* with --solve, exactly one */
    size_t source_count;
};

/* Splits each NAME=FILE in place. False for wrong usage. Finish the options either way. */
bool options_parse(struct options *options, int argc, char **argv, struct error *error);
void options_finish(struct options *options);

extern const char help_text[];
