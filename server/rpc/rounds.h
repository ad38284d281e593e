/* Runs a call's stage: a short one on the spot, and a long one in rounds of slices of about a
 * millisecond, which other threads may take. Each round's measured cost sizes the next. */
#pragma once

#include "server/rpc/call.h"

/* Zeroed rounds are at the start of a stage. */
struct rounds {
    size_t units_done;
    size_t slice_count; /* of the round under way; 0 between rounds */
    size_t slice_units;
    int64_t least_unit_ns;
    _Atomic int64_t spent_ns;
    struct output *outputs; /* for the slices after the first, which writes to the request's */
    size_t output_count;
};

enum rounds_step {
    ROUNDS_DONE,   /* or the call was stopped */
    ROUNDS_SLICES, /* run `slice_count` slices, and come back */
    ROUNDS_MORE,   /* come back */
    ROUNDS_TOO_SLOW,
};

/* With a `budget_ns` above 0, it does nothing that would take longer, and hands out no slices. */
enum rounds_step rounds_advance(struct rounds *rounds, struct call *call,
                                struct path_scratch *scratch, int64_t budget_ns);

/* Different slices may run at once. */
void rounds_run_slice(struct rounds *rounds, struct call *call, struct path_scratch *scratch,
                      size_t index);

/* The bytes that the slices hold, and that they were refused. */
size_t rounds_needed(const struct rounds *rounds);

void rounds_finish(struct rounds *rounds);
