/* `closure` (King Gruff): what it costs to close every road on a walk no longer than a limit.
 *
 * The roads are sorted by their best walk and their costs summed, so a query is one search. */
#pragma once

#include "server/engines/answer.h"
#include "server/engines/walks.h"

/* One block of MEMORY_GRAPH, 12 bytes for each road on a walk and 16 a step: release it with
 * memory_free. Entry 0 of `limits`, `totals` and `lengths` stands for nothing closed. */
struct closure {
    size_t step_count; /* the limits at which the cost rises */
    int64_t *limits;
    int64_t *totals;
    size_t road_count; /* those on any walk; 0 where the roads are not kept */
    int64_t *lengths;  /* of their best walks, rising */
    uint32_t *legs;    /* from entry 0: how those walks cross them */
};

/* The graph has closure_cost. Only explanations need the roads kept. Linear in the roads, on all
 * cores; NULL when memory runs out. */
struct closure *closure_create(const struct walks *walks, bool keeps_roads);

void closure_costs(const struct closure *closure, const int64_t *limits, size_t count,
                   int64_t *costs);

/* The highest step that each budget covers, or ANSWER_NONE. */
void closure_reaches(const struct closure *closure, const int64_t *budgets, size_t count,
                     int64_t *limits);

/* How many of `legs` a limit closes. */
size_t closure_closed_count(const struct closure *closure, int64_t limit);

static inline struct point closure_step(const struct closure *closure, size_t index) {
    return (struct point){closure->limits[index + 1], closure->totals[index + 1]};
}
