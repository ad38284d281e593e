/* Tells a table that has a row for each direction of a street from one that has a row a street. */
#pragma once

#include "server/graph/graph.h"

/* Whether most two-way roads, loops aside, have another road running back between the same two
 * nodes. Linear in the graph's size. False for want of memory. */
bool doubled_rows_detect(const struct graph *graph, bool *doubled);
