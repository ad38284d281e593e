/* `closure` and `upgrade` straight from their definitions: slow, and plainly right. */
#pragma once

#include "server/graph/graph.h"

/* For each road, the length of the best walk from `from` to `to` that uses it; DISTANCE_NONE where
 * there is none. The caller frees it. */
int64_t *reference_walks(const struct graph *graph, enum column weight, uint32_t from, uint32_t to);

int64_t reference_closure(const struct graph *graph, const int64_t *walks, int64_t limit);

/* Whether every road that has a gain still takes some time after `k` upgrades. */
bool reference_allows(const struct graph *graph, int64_t k);

/* Gives each road in turn all the upgrades, and searches again. DISTANCE_NONE for no route. */
int64_t reference_upgrade(const struct graph *graph, uint32_t from, uint32_t to, int64_t k);
