/* A graph's routers, and the planner that decides which indexes each gets.
 *
 * The size and the work of an index are predicted before it is built. One that would pass the
 * budget (MEMORY_INDEX) or take too long is skipped, with its reason, and the next level down
 * answers instead. */
#pragma once

#include "server/paths/router.h"

enum index_level { INDEX_UNUSED, INDEX_SEARCH, INDEX_HIERARCHY, INDEX_LABELS };

enum { INDEX_REASON_ROOM = 200, NETWORK_REPORTS_MAX = 1 + 2 * WEIGHT_COUNT };

/* What was built or skipped, for the log and `info`. */
struct index_report {
    const char *kind;   /* "order", "hierarchy" or "labels" */
    const char *weight; /* a column's name; NULL for the order, which all share */
    bool built;
    bool reused; /* kept from before a reload */
    bool lacked_memory;
    size_t bytes;
    int64_t build_ns;
    char why_skipped[INDEX_REASON_ROOM];
};

struct hierarchy;

struct network {
    struct router routers[WEIGHT_COUNT];
    struct hierarchy *hierarchy;
    struct index_report reports[NETWORK_REPORTS_MAX];
    size_t report_count;
};

/* Builds a router for each weight that is not INDEX_UNUSED, up to the level wished, on all cores.
 * `previous` may be NULL, and may be finished first afterwards. If it joins the same nodes, its
 * order is kept, and so are the indexes of each weight that has not changed. The network must not
 * move. False, with nothing held, only if memory runs out for plain search. */
bool network_init(struct network *network, const struct graph *graph,
                  const enum index_level wishes[WEIGHT_COUNT], const struct network *previous);
void network_finish(struct network *network);

/* How much work an index may take on a graph: a floor, plus an amount for each node. */
struct work_limit {
    uint64_t floor;
    uint64_t per_node;
};

struct work_limits {
    struct work_limit triangles;     /* of the hierarchy */
    struct work_limit label_entries; /* added and compared, for one weight */
};

/* network_init with other limits than its own, for tests. */
bool network_init_within(struct network *network, const struct graph *graph,
                         const enum index_level wishes[WEIGHT_COUNT],
                         const struct network *previous, struct work_limits limits);
