/* `curfew` by one search for each query: exact for every kind of window and any size of graph,
 * and guided by exact lower bounds (A*) where the router has an index. */
#pragma once

#include "server/engines/trip.h"
#include "server/paths/router.h"

/* `router` is the graph's for time. `duration` runs from the given departure to the earliest
 * arrival, or from the latest departure to the given arrival; DISTANCE_NONE for no route. `path`
 * may be NULL. False only when memory runs out. */
bool curfew_search(const struct router *router, struct path_scratch *scratch, struct trip trip,
                   enum trip_given given, int64_t *duration, struct path *path);

/* Roughly what one search takes, in nanoseconds. */
int64_t curfew_search_cost(const struct router *router);
