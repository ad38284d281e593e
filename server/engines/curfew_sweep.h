/* Every trip from one node that ends on the day that it starts, where all roads open at 0.
 *
 * The sweep moves the departure back from midnight to 0. Roads only become usable on the way, so
 * durations only fall, and one search is repaired from event to event instead of run again. The
 * work is the count of improvements times a node's degree. */
#pragma once

#include "server/graph/graph.h"

/* Leaving at `latest` or before, `node` is reached with `value`. */
struct curfew_record {
    int64_t latest;
    int64_t value;
    uint32_t node;
};

/* Owns `records` (MEMORY_INDEX). A zeroed log is empty. */
struct curfew_log {
    struct curfew_record *records;
    size_t count;
    size_t room;
};

struct timed_arc {
    int64_t last_entry;
    int64_t time;
    uint32_t head;
};

/* The legs that fit their windows, by tail, and for each tail by falling last entry. */
struct timed_arcs {
    uint32_t node_count;
    uint32_t *first;
    struct timed_arc *list;
};

enum { CURFEW_SWEEP_NODES_MAX = 512 };

enum sweep_outcome { SWEEP_DONE, SWEEP_NO_MEMORY, SWEEP_TOO_LONG };

/* False when memory runs out; finish the arcs either way. */
bool timed_arcs_init(struct timed_arcs *arcs, const struct graph *graph);
void timed_arcs_finish(struct timed_arcs *arcs);

/* Adds a record, or betters the node's last one if that has the same `latest`. `last_record` is
 * by node, and starts as zeroes. False when memory runs out. */
bool curfew_log_add(struct curfew_log *log, uint32_t *last_record, struct curfew_record record);

/* Logs each fall of a duration, by falling `latest`, beginning with the source itself at `day`.
 * `durations` end as those from time 0. It gives up after looking at `work_limit` arcs. */
enum sweep_outcome curfew_sweep(const struct timed_arcs *arcs, uint32_t source, int64_t day,
                                size_t work_limit, struct curfew_log *log, int64_t *durations);
