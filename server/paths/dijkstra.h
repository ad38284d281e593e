/* Distances from one node to all, with no index. */
#pragma once

#include "server/paths/arcs.h"

/* Both fill a distance for each node, DISTANCE_NONE where there is no route, in O(arcs log arcs).
 * False when memory runs out. */

/* Nodes are scanned a band at a time, nearest band first, which needs no heap and lets cache
 * misses overlap. A node may then be scanned more than once; on a graph where that happens too
 * often, it starts over with dijkstra_all_in_order. */
bool dijkstra_all(const struct arcs *arcs, uint32_t origin, int64_t *distances);

/* The textbook search, which scans each node once. */
bool dijkstra_all_in_order(const struct arcs *arcs, uint32_t origin, int64_t *distances);
