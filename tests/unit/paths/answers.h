/* Holds a router's answers against the references. Each function fails the test on a difference. */
#pragma once

#include "server/paths/network.h"

/* A network with every weight that the graph has, each up to `level`. */
void network_init_at(struct network *network, const struct graph *graph, enum index_level level,
                     const struct network *previous);

/* Sweeps, pairs, rows and replayed paths, from and to `origins` nodes, or all if there are fewer.
 * On a large graph, plain search stands in for the reference, and the other ends are a sample. */
void check_router(const struct router *router, uint32_t origins);

/* Random trips, given a departure and given an arrival, with their paths replayed. */
void check_trips(const struct router *router, uint32_t count);
