/* The requests that `bench` replays, written out beforehand so that sending one costs nothing
 * more than the write. A failure ends the program. */
#pragma once

#include "client/cli/session.h"

struct workload {
    struct buffer text;
    struct buffer ends; /* size_t for each request */
    int64_t first_id;
    size_t count;
    size_t next;
};

/* Each request has `batch` queries, from --queries or else from the daemon's `sample`. */
struct workload workload_make(struct session *session, size_t batch);
void workload_finish(struct workload *workload);

/* The next request, round and round. */
struct request workload_next(struct workload *workload);
