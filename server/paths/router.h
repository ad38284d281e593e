/* Shortest paths on one weight of one graph, by the best index that it has or by plain search.
 * An index changes speed, never an answer.
 *
 * A router never changes once built, so any thread may use it, each with a scratch of its own.
 * What returns bool is false only when memory runs out. No route is DISTANCE_NONE. */
#pragma once

#include "server/graph/graph.h"
#include "server/paths/arcs.h"

struct metric;
struct labels;

struct router {
    const struct graph *graph; /* NULL in a router that was not built */
    enum column weight;
    struct metric *metric; /* NULL for plain search */
    struct labels *labels; /* NULL where they were not built */
    struct arcs arcs[2];   /* by enum direction; empty where the router never searches */
};

struct node_pair {
    uint32_t from;
    uint32_t to;
};

/* Legs in the order of travel. They lie in the scratch, until its next use. */
struct path {
    const uint32_t *legs;
    size_t leg_count;
};

/* One thread's working memory. It serves any router, and grows to fit the largest. */
struct path_scratch;
struct path_scratch *path_scratch_create(void);
void path_scratch_destroy(struct path_scratch *scratch);

/* Makes a router of a graph and a weight ready for plain search; network.h adds the indexes. The
 * graph must outlive it. Finish it whether this succeeds or not. */
bool router_add_arcs(struct router *router);
void router_finish(struct router *router);

/* Give it hundreds of pairs at a time: their cache misses overlap. */
bool router_distances(const struct router *router, struct path_scratch *scratch,
                      const struct node_pair *pairs, size_t count, int64_t *distances);

/* One shortest path. It has no legs where there is no route, or from a node to itself. */
bool router_path(const struct router *router, struct path_scratch *scratch, struct node_pair pair,
                 int64_t *distance, struct path *path);

/* For every node, the distance from `origin` to it (FORWARD), or from it to `origin`. */
bool router_sweep(const struct router *router, struct path_scratch *scratch, uint32_t origin,
                  enum direction direction, int64_t *distances);

/* A matrix's targets, arranged once for all of its rows and shared by threads (MEMORY_BUFFER).
 * A target may repeat, and may be ID_NONE, to which there is no route. */
struct router_targets;
struct router_targets *router_targets_create(const struct router *router, const uint32_t *targets,
                                             size_t count);
void router_targets_destroy(struct router_targets *targets);

/* The distance from `source` to each target, in the order given. */
bool router_row(const struct router *router, struct path_scratch *scratch,
                const struct router_targets *targets, uint32_t source, int64_t *distances);

/* Rough costs in nanoseconds, right to a few times, by which callers cut work into slices. */
struct router_costs {
    int64_t pair;
    int64_t path;
    int64_t sweep;
    int64_t row_start; /* a row costs row_start + targets × row_cell */
    int64_t row_cell;
};
struct router_costs router_costs(const struct router *router);

/* The same for a search of the whole graph with no index, by a router that has arcs. */
int64_t router_search_cost(const struct router *router);
