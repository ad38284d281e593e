/* --nodes: longitudes and latitudes from a DIMACS .co file, or a node table of OSMnx or GMNS. */
#pragma once

#include "server/base/error.h"
#include "server/graph/graph.h"

/* Reads `path` once, and gives each graph its `coordinates`. A file that is sound but of no use,
 * since it is projected or names none of the nodes, sets `coordinates_fault` instead. Both are
 * logged, as is the count of nodes left without. */
bool nodes_attach(const char *path, struct graph *graphs, size_t graph_count, struct error *error);
