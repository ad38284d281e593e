/* `curfew` (Escape Route) from all-pairs tables, so that a query is one short search.
 *
 * Each pair of nodes has its day cut into pieces. In a piece, the trip either takes a fixed time
 * or, having to wait for another day, ends at a fixed moment. That holds only where every road
 * opens at 0 and closes before midnight; curfew_search.h answers everywhere else. */
#pragma once

#include "server/engines/answer.h"
#include "server/engines/trip.h"
#include "server/paths/router.h"

/* 16 bytes a piece and 4 a pair, as MEMORY_INDEX. Zeroed tables are not built. */
struct curfew_tables {
    uint32_t node_count;
    int64_t day;
    uint32_t *first;   /* by pair, and one more */
    int64_t *starts;   /* a piece's first departure */
    int64_t *arrivals; /* the arrival for that departure: below the day if the time is fixed */
};

/* Builds them on all cores, for a graph that has time. Returns NULL, or why it did not: where
 * more memory would help, that is curfew_tables_no_memory itself. */
extern const char curfew_tables_no_memory[];
const char *curfew_tables_init(struct curfew_tables *tables, const struct graph *graph);
void curfew_tables_finish(struct curfew_tables *tables);

size_t curfew_tables_bytes(const struct curfew_tables *tables);

/* The duration of each trip, given its departure or its arrival. */
void curfew_tables_answer(const struct curfew_tables *tables, enum trip_given given,
                          const struct node_pair *pairs, const int64_t *times, size_t count,
                          int64_t *durations);
