/* Holds a router's answers against the references. Each function fails the test on a difference. */
#pragma once

#include "server/engines/trip.h"
#include "server/paths/network.h"

/* A network with every weight that the graph has, each up to `level`. */
void network_init_at(struct network *network, const struct graph *graph, enum index_level level,
                     const struct network *previous);

/* One to all by Dijkstra, whatever the router has built. */
void search_plainly(const struct router *router, uint32_t origin, enum direction direction,
                    int64_t *distances);

/* Sweeps, pairs, rows and replayed paths, from and to `origins` nodes, or all if there are fewer.
 * On a large graph, plain search stands in for the reference, and the other ends are a sample. */
void check_router(const struct router *router, uint32_t origins);

/* Random trips, given a departure and given an arrival, with their paths replayed. */
void check_trips(const struct router *router, uint32_t count);

/* One trip, the same way. */
void check_trip(const struct router *router, struct path_scratch *scratch, struct trip trip,
                enum trip_given given);

/* Builds the graph's network at each level from `lowest` up, and checks all of its routers. Every
 * index wished must be built. Frees the graph. */
void check_levels(struct graph graph, enum index_level lowest, uint32_t origins, uint32_t trips);
