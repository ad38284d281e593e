/* A request line becomes a reply line, a step at a time, so that the caller decides which thread
 * does what and when.
 *
 * Call job_advance until it is done. Whenever job_slice_count is then above 0, run each of those
 * slices once, on any threads, before the next advance. A job sees one catalog throughout. */
#pragma once

#include "server/base/buffer.h"
#include "server/rpc/service.h"

struct job;

enum job_pace {
    JOB_HURRIED, /* some tens of microseconds, and no slices: it stops short of anything slow */
    JOB_SLICED,  /* about a millisecond */
};

/* The line has no newline inside it. A newline or a NUL follows it, DIGITS_PADDING bytes after it
 * are readable, and it outlives the job. NULL when memory runs out. */
struct job *job_create(struct service *service, const char *line, size_t length);
void job_destroy(struct job *job);

/* Returns whether the job is done. */
bool job_advance(struct job *job, struct path_scratch *scratch, enum job_pace pace);

size_t job_slice_count(const struct job *job);
void job_run_slice(struct job *job, struct path_scratch *scratch, size_t index);

/* Safe on any thread. The job then ends within a slice or so, with no reply. */
void job_cancel(struct job *job);

/* Once it is done: the reply with its newline, or nothing for notifications. `refused` is set only
 * if there was no memory even to say so. */
struct buffer job_take_reply(struct job *job);
