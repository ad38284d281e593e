/* `upgrade` (Highway Upgrade): the least time between two ends after k upgrades.
 *
 * All k upgrades are best spent on one road, so each road is a line in k, and the answer is the
 * lower hull of those lines. A query is one search. */
#pragma once

#include "server/engines/answer.h"
#include "server/engines/walks.h"

enum { UPGRADES_MAX = 1000000000 };

/* The last k at which every road that has a gain still takes some time. */
struct upgrade_ceiling {
    int64_t largest_k;
    uint32_t road; /* the one that sets it; ID_NONE where UPGRADES_MAX does */
};

/* The time is base - gain × k. */
struct upgrade_line {
    int64_t base;
    int64_t gain;
    uint32_t leg; /* LEG_NONE for the route with no upgrade */
};

/* One block of MEMORY_GRAPH: release it with memory_free. */
struct upgrade {
    size_t piece_count; /* 0 where there is no route */
    int64_t *starts;    /* each piece's first k, and then one past the largest */
    int64_t *savings;   /* the time saved by each piece's first k */
    struct upgrade_line *lines;
    size_t point_count;
    struct point *points; /* the first and last k of every straight piece */
};

/* The graph has time and upgrade_gain. One pass over the roads. */
struct upgrade_ceiling upgrade_find_ceiling(const struct graph *graph);

/* `walks` are by time. Linear in the roads; NULL when memory runs out. */
struct upgrade *upgrade_create(const struct walks *walks, int64_t largest_k);

/* Each k is from 0 to the largest. */
void upgrade_times(const struct upgrade *upgrade, const int64_t *ks, size_t count, int64_t *times);

/* The fewest upgrades that reach each target, or ANSWER_NONE. */
void upgrade_fewest(const struct upgrade *upgrade, const int64_t *targets, size_t count,
                    int64_t *ks);

/* The leg that takes k upgrades, or LEG_NONE where none would save time. There is a route. */
uint32_t upgrade_leg(const struct upgrade *upgrade, int64_t k);
