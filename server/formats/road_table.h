/* A table with a road in each row. */
#pragma once

#include "server/formats/graph_options.h"
#include "server/formats/source.h"

/* Fills a zeroed graph and completes it, in time and memory that follow the rows and the columns
 * that have a role. On failure the graph is the caller's to finish. */
bool road_table_read(struct source *source, const struct graph_options *options,
                     struct graph *graph, struct error *error);
