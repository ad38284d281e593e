/* What a router has beyond its arcs. Its network builds and frees it. */
#pragma once

#include "server/paths/labels.h"

struct router_index {
    struct metric metric;
    struct labels labels; /* all zeros where they were not built */
};

/* Each is NULL where the router has none. */

static inline const struct metric *router_metric(const struct router *router) {
    return router->index ? &router->index->metric : NULL;
}

static inline const struct labels *router_labels(const struct router *router) {
    return router->index && router->index->labels.block ? &router->index->labels : NULL;
}
