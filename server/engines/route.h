/* `route` and `heat` (Thailand): the least sum of one weight between two nodes. The router's
 * weight is all that tells the two apart. Both are false only when memory runs out. */
#pragma once

#include "server/engines/answer.h"
#include "server/paths/router.h"

bool route_pairs(const struct router *router, struct path_scratch *scratch,
                 const struct node_pair *pairs, size_t count, int64_t *answers);

/* One row of a matrix with `count` targets. A source of ID_NONE reaches nothing. */
bool route_row(const struct router *router, struct path_scratch *scratch,
               const struct router_targets *targets, size_t count, uint32_t source,
               int64_t *answers);
