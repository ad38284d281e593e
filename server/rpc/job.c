#include "server/rpc/job.h"

#include "server/rpc/envelope.h"
#include "server/rpc/refusal.h"
#include "server/rpc/rounds.h"

enum { HURRIED_NS = 50000, SLICED_NS = 1000000 };

enum job_state { JOB_STARTING, JOB_SCANNING, JOB_ANSWERING, JOB_DONE };

struct job {
    enum job_state state;
    struct json_span line;
    struct request request;
    bool is_batch;
    size_t calls_begun;

    struct call call;
    const struct method *method;
    struct rounds rounds;
    size_t reply_start; /* of the call's own part */
    int64_t call_start_ns;
};

struct job *job_create(struct service *service, const char *line, size_t length) {
    struct job *job = memory_zeroed(MEMORY_BUFFER, 1, sizeof *job);
    if (!job)
        return NULL;
    job->line = (struct json_span){line, length};
    job->call_start_ns = clock_now_ns();
    job->request.service = service;
    job->request.catalog = service_catalog(service, NULL);
    job->request.deadline_ns = job->call_start_ns + service->limits.timeout_ns;
    job->request.answers_left = service->limits.max_answers;
    return job;
}
_Static_assert(sizeof(struct job) <= MEMORY_SMALL_BUFFER, "a full daemon can still answer ping");

void job_destroy(struct job *job) {
    if (!job)
        return;
    rounds_finish(&job->rounds);
    call_finish(&job->call);
    output_finish(&job->request.output);
    catalog_release(job->request.catalog);
    memory_free(job);
}

/* What the call holds in the budget beside its text. */
static size_t asking_bytes(const struct asking *asking) {
    const struct ends *ends = asking->ends;
    size_t bytes = memory_size(asking->targets);
    for (size_t list = 0; list < LIST_COUNT; list++)
        bytes += memory_size(asking->matrix_nodes[list]);
    bool pays_for_ends = ends && ends != asking->served->default_ends && !ends->is_overdraft;
    return bytes + (pays_for_ends ? ends->bytes : 0);
}

static size_t bytes_needed(const struct job *job) {
    const struct output *output = &job->request.output;
    return job->line.length + output_held(output) + output_refused(output) +
           rounds_needed(&job->rounds) + job->call.errors.capacity + job->call.wanted_bytes +
           asking_bytes(&job->call.asking);
}

/* Drops all that was written, for a fault of the line as a whole. */
static void refuse_line(struct job *job, struct refusal refusal) {
    struct buffer *reply = &job->request.output.text;
    rounds_finish(&job->rounds);
    output_finish(&job->request.output);
    refusal_write(job->request.service, reply, NO_ID, &refusal);
    buffer_append_text(reply, "\n");
    job->state = JOB_DONE;
}

static void refuse_json(struct job *job, const struct json_cursor *cursor) {
    stats_count(&job->request.service->stats, COUNTER_REQUESTS, 1);
    refuse_line(job, refusal_of_json(job->request.service, job->line.text, cursor));
}

static void begin_call(struct job *job, struct json_cursor cursor) {
    if (job->calls_begun++ == BATCH_CALLS_MAX) {
        struct refusal refusal = {.code = RPC_TOO_LARGE};
        error_format(&refusal.error,
                     "the batch array has more than %d requests; send them on several lines",
                     BATCH_CALLS_MAX);
        stats_count(&job->request.service->stats, COUNTER_OVER_MAX_REQUEST, 1);
        refuse_line(job, refusal);
        return;
    }
    call_init(&job->call, &job->request, cursor, job->is_batch);
    job->reply_start = job->request.output.text.length;
    job->state = JOB_SCANNING;
}

static void start(struct job *job) {
    struct json_cursor cursor = json_cursor_over(job->line);
    struct json_cursor inside = cursor;
    /* An empty array is no batch: it is scanned as one request, and refused as that. */
    job->is_batch = json_next_element(&inside, true) == JSON_ITEM;
    if (job->is_batch)
        buffer_append_text(&job->request.output.text, "[");
    begin_call(job, job->is_batch ? inside : cursor);
}

static bool is_at_end(struct json_cursor *cursor) {
    json_peek(cursor);
    cursor->expected = "the end of the line";
    return cursor->at == cursor->end;
}

static void end_line(struct job *job) {
    struct buffer *reply = &job->request.output.text;
    if (job->is_batch && reply->length == 1)
        reply->length = 0;
    if (reply->length > 0)
        output_close(reply, job->is_batch ? "]\n" : "\n");
    job->state = JOB_DONE;
}

static void next_call(struct job *job) {
    struct json_cursor cursor = job->call.scan.cursor;
    enum json_step step = job->is_batch ? json_next_element(&cursor, false) : JSON_END;
    if (step == JSON_ITEM && !job->request.output.text.refused) {
        call_finish(&job->call);
        job->call_start_ns = clock_now_ns();
        begin_call(job, cursor);
    } else if (step == JSON_INVALID || (step == JSON_END && !is_at_end(&cursor))) {
        refuse_json(job, &cursor);
    } else {
        end_line(job);
    }
    if (job->request.output.text.refused)
        refuse_line(job, refusal_of_memory(job->request.service, bytes_needed(job)));
}

static struct refusal refusal_of_call(const struct job *job) {
    struct service *service = job->request.service;
    switch (atomic_load(&job->call.stop)) {
    case STOP_TIMEOUT:
        return refusal_of_timeout(service);
    case STOP_ANSWERS:
        return refusal_of_answers(service);
    case STOP_MEMORY:
        return refusal_of_memory(service, bytes_needed(job));
    default:
        return (struct refusal){job->call.code, job->call.error};
    }
}

/* What the earlier calls of a batch wrote stays. */
static void refuse_call(struct job *job) {
    struct refusal refusal = refusal_of_call(job);
    struct output *output = &job->request.output;
    struct buffer earlier = job->reply_start > 0 ? buffer_take(&output->text) : (struct buffer){0};
    rounds_finish(&job->rounds);
    output_finish(output);
    output->text = earlier;
    buffer_truncate(&output->text, job->reply_start);
    refusal_write(job->request.service, &output->text, envelope_id(&job->call), &refusal);
}

static void end_call(struct job *job, bool succeeded) {
    struct call *call = &job->call;
    struct output *output = &job->request.output;
    if (call->stop == STOP_CANCELLED)
        return;
    /* With room for what ends the line, so that a reply that fits is not lost to its newline. */
    if (succeeded && (!buffer_room(&output->text, sizeof "},]") || output_refused(output)))
        succeeded = call_lacks_memory(call, 0);
    if (succeeded) {
        buffer_append_text(&output->text, "}");
        buffer_finish(&output->details);
        job->request.answers_left -= call->answer_count;
    } else {
        refuse_call(job);
    }
    buffer_append_text(&output->text, ",");
    if (job->method)
        stats_record(&job->request.service->stats, (size_t)(job->method - methods),
                     succeeded ? call->query_count : 0, !succeeded,
                     clock_now_ns() - job->call_start_ns);
    next_call(job);
}

static void take_step(struct job *job, call_step *step) {
    struct call *call = &job->call;
    call->stage = (struct stage){0};
    bool succeeded = call->stop == STOP_NONE && (!step || step(call));
    if (succeeded && call->stage.work)
        job->state = JOB_ANSWERING;
    else
        end_call(job, succeeded);
}

static void scan(struct job *job) {
    struct call *call = &job->call;
    enum scan_step step = scan_some(&call->scan);
    if (step == SCAN_MORE)
        return;
    if (step == SCAN_INVALID || (!job->is_batch && !is_at_end(&call->scan.cursor))) {
        refuse_json(job, &call->scan.cursor);
        return;
    }
    if (job->request.output.text.refused) {
        next_call(job);
        return;
    }
    stats_count(&job->request.service->stats, COUNTER_REQUESTS, 1);
    bool wants_reply;
    bool is_valid = envelope_read(call, &job->method, &wants_reply);
    /* No request changes anything, so a notification needs no work. */
    if (!wants_reply) {
        next_call(job);
    } else if (!is_valid || !call_goes_on(call)) {
        end_call(job, false);
    } else {
        reply_begin(call_reply(call), envelope_id(call));
        buffer_append_text(call_reply(call), "\"result\":");
        take_step(job, job->method->start);
    }
}

/* Returns whether the job may go on in this advance. */
static bool answer(struct job *job, struct path_scratch *scratch, enum job_pace pace) {
    enum rounds_step step =
        rounds_advance(&job->rounds, &job->call, scratch, pace == JOB_HURRIED ? HURRIED_NS : 0);
    if (step == ROUNDS_DONE) {
        if (job->call.stop == STOP_NONE)
            rounds_finish(&job->rounds);
        take_step(job, job->call.stage.then);
    }
    return step == ROUNDS_DONE || step == ROUNDS_MORE;
}

bool job_advance(struct job *job, struct path_scratch *scratch, enum job_pace pace) {
    int64_t pause_ns = clock_now_ns() + (pace == JOB_HURRIED ? HURRIED_NS : SLICED_NS);
    if (job->state == JOB_STARTING)
        start(job);
    while (job->state != JOB_DONE) {
        if (job->request.cancelled) {
            stats_count(&job->request.service->stats, COUNTER_CANCELLED, 1);
            output_finish(&job->request.output);
            job->state = JOB_DONE;
        } else if (job->state == JOB_SCANNING) {
            scan(job);
        } else if (!answer(job, scratch, pace)) {
            return false;
        }
        if (job->state != JOB_DONE && clock_now_ns() > pause_ns)
            return false;
    }
    return true;
}

size_t job_slice_count(const struct job *job) {
    return job->rounds.slice_count;
}

void job_run_slice(struct job *job, struct path_scratch *scratch, size_t index) {
    rounds_run_slice(&job->rounds, &job->call, scratch, index);
}

void job_cancel(struct job *job) {
    job->request.cancelled = true;
}

struct buffer job_take_reply(struct job *job) {
    return buffer_take(&job->request.output.text);
}
