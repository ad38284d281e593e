/* Keeps several batches in flight, hands their replies over in order, and finds the batch size
 * that suits the daemon. A failure ends the program. */
#pragma once

#include "client/cli/session.h"

struct batch {
    struct request request;
    struct buffer text;

    /* The work that it covers, in the job's own terms. A batch of size 1 cannot be split. */
    uint64_t start, end;
    size_t size;
    uint64_t first_line;
    size_t queries;
    bool has_bad_lines;
};

enum supply { SUPPLY_READY, SUPPLY_WAITING, SUPPLY_ENDED };

/* Each function gets `state` first. */
struct job {
    void *state;
    size_t first_size, size_max;
    size_t size_min; /* only a refusal makes batches smaller */
    int input;       /* becomes readable when SUPPLY_WAITING is over */

    enum supply (*poll)(void *state);

    /* After SUPPLY_READY: adds the params' last members to batch->text, for a size up to `limit`.
     */
    void (*fill)(void *state, struct batch *batch, size_t limit);

    /* The next batch filled is to start where this one did. */
    void (*rewind)(void *state, const struct batch *batch);

    /* A result, or the refusal of a batch of size 1 that is too large or too slow by itself. */
    void (*take)(void *state, const struct batch *batch, const struct reply *reply);
};

void pipeline_run(struct session *session, const struct job *job);
