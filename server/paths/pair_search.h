/* One pair with no index: Dijkstra's search from both ends at once. */
#pragma once

#include "server/paths/router.h"

/* As router_path, but `path` may be NULL. */
bool pair_search(const struct router *router, struct path_scratch *scratch, struct node_pair pair,
                 int64_t *distance, struct path *path);
