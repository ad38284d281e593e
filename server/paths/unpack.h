/* A path of shortcuts becomes a path of legs. */
#pragma once

#include "server/paths/metric.h"
#include "server/paths/scratch.h"

/* Replaces the shortcuts in the scratch's `legs`, which must make a shortest walk, by the legs of
 * a path that passes no node twice. False when memory runs out. */
bool unpack_shortcuts(const struct metric *metric, const struct graph *graph,
                      struct path_scratch *scratch);
