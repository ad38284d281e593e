/* Distances by relaxing every road until nothing changes: slow, and plainly right. */
#pragma once

#include "server/graph/graph.h"

/* For every node, the distance from `origin` to it (FORWARD), or from it to `origin`;
 * DISTANCE_NONE where there is no route. */
void reference_distances(const struct graph *graph, enum column weight, uint32_t origin,
                         enum direction direction, int64_t *distances);
