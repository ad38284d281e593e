/* Answers a request line in process, for tests and for the fuzzer. */
#pragma once

#include "server/rpc/job.h"

#include <stdlib.h>

/* The reply, with a terminator, for the caller to free; NULL if memory ran out for a job or even
 * for an error. Slices run last to first, since their order must not matter. */
static inline char *job_run_line(struct service *service, struct path_scratch *scratch,
                                 const char *text, size_t length) {
    char *line = calloc(length + DIGITS_PADDING, 1);
    if (!line)
        abort();
    memcpy(line, text, length);
    struct job *job = job_create(service, line, length);
    struct buffer reply = {.refused = 1};
    if (job) {
        for (enum job_pace pace = JOB_HURRIED; !job_advance(job, scratch, pace); pace = JOB_SLICED)
            for (size_t slice = job_slice_count(job); slice-- > 0;)
                job_run_slice(job, scratch, slice);
        reply = job_take_reply(job);
    }
    char *copy = reply.refused ? NULL : strndup(reply.data ? reply.data : "", reply.length);
    buffer_finish(&reply);
    job_destroy(job);
    free(line);
    return copy;
}
