/* The daemon's life: load, listen, reload on SIGHUP, and drain on SIGTERM or SIGINT. */
#pragma once

#include "server/daemon/options.h"

/* Returns after a stop, or false if it could not start. Call it before any thread starts. */
bool daemon_run(const struct options *options, struct error *error);
