/* Distances from one node to all, with no index. */
#pragma once

#include "server/paths/arcs.h"

/* Fills a distance for each node, DISTANCE_NONE where there is no route, in O(arcs log arcs).
 * False when memory runs out. */
bool dijkstra_all(const struct arcs *arcs, uint32_t origin, int64_t *distances);
