/* --solve: a problem file's own queries, through the daemon's engines, to standard output. */
#pragma once

#include "server/catalog/catalog.h"

/* Answers stream out as they come, so a bad query far down a file is met after earlier answers
 * have been printed. A file that is cut short is refused before any. */
bool solve(const struct graph_source *source, struct error *error);
