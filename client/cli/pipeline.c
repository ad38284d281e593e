#include "client/cli/pipeline.h"

#include "client/cli/output.h"
#include "protocol/clock.h"

enum {
    DEPTH = 4,
    /* Batches double while their replies are well within these, and halve past them. So answers
     * keep coming, in little memory, however dear a query is. */
    REPLY_MS_MAX = 1000,
    REPLY_BYTES_MAX = 4 << 20,
    /* After a refusal, this many batches must pass before each try at a larger size. */
    CAUTION = 32,
};

struct pipeline {
    struct session *session;
    const struct job *job;
    struct batch batches[DEPTH];
    size_t oldest, in_flight;
    size_t limit;
    unsigned caution, passed;
    int64_t waited_ns; /* for the oldest batch */
};

static enum supply send_batches(struct pipeline *pipeline) {
    struct session *session = pipeline->session;
    const struct job *job = pipeline->job;
    while (pipeline->in_flight < DEPTH) {
        enum supply supply = job->poll(job->state);
        if (supply != SUPPLY_READY)
            return supply;
        struct batch *batch =
            &pipeline->batches[(pipeline->oldest + pipeline->in_flight++) % DEPTH];
        struct buffer *text = &batch->text;
        text->length = 0;
        batch->request.id =
            session_open_request(session, text, session->method->name, QUESTION_OPTIONS);
        job->fill(job->state, batch, pipeline->limit);
        buffer_add_text(text, "}}\n");
        require_memory(text);
        batch->request.line = (struct json_span){text->bytes, text->length};
        connection_send(&session->connection, &batch->request);
    }
    return SUPPLY_READY;
}

static void adjust_limit(struct pipeline *pipeline, size_t size, size_t reply_bytes) {
    int64_t waited_ms = pipeline->waited_ns / NS_PER_MS;
    if (waited_ms > REPLY_MS_MAX || reply_bytes > REPLY_BYTES_MAX) {
        size_t least = pipeline->job->size_min;
        size_t half = size / 2 > least ? size / 2 : least;
        pipeline->limit = half < pipeline->limit ? half : pipeline->limit;
    } else if (waited_ms < REPLY_MS_MAX / 4 && reply_bytes < REPLY_BYTES_MAX / 4 &&
               2 * size > pipeline->limit && ++pipeline->passed > pipeline->caution) {
        size_t most = pipeline->job->size_max;
        pipeline->limit = 2 * pipeline->limit < most ? 2 * pipeline->limit : most;
        pipeline->passed = 0;
    }
}

static void take_reply(struct pipeline *pipeline, const struct reply *reply) {
    const struct job *job = pipeline->job;
    const struct batch *batch = &pipeline->batches[pipeline->oldest];
    bool too_much = reply->code == RPC_TOO_LARGE || reply->code == RPC_TIMED_OUT;
    if (!too_much)
        require_result(reply);
    if (too_much && batch->size > 1) {
        /* The batches behind it are as large, and their answers could not be printed yet. */
        connection_abandon(&pipeline->session->connection);
        job->rewind(job->state, batch);
        pipeline->in_flight = 0;
        pipeline->limit = batch->size / 2;
        pipeline->caution = CAUTION;
        pipeline->passed = 0;
    } else {
        job->take(job->state, batch, reply);
        if (!too_much)
            adjust_limit(pipeline, batch->size, reply->result.length);
        pipeline->oldest = (pipeline->oldest + 1) % DEPTH;
        pipeline->in_flight--;
    }
    pipeline->waited_ns = 0;
}

void pipeline_run(struct session *session, const struct job *job) {
    struct connection *connection = &session->connection;
    require_success(connection, connection_open(connection));
    struct pipeline pipeline = {.session = session, .job = job, .limit = job->first_size};
    for (;;) {
        enum supply supply = send_batches(&pipeline);
        if (pipeline.in_flight == 0 && supply == SUPPLY_ENDED)
            break;
        if (pipeline.in_flight == 0) {
            poll(&(struct pollfd){.fd = job->input, .events = POLLIN}, 1, -1);
            continue;
        }
        struct reply reply;
        int wake = supply == SUPPLY_WAITING ? job->input : -1;
        int64_t start = clock_now_ns();
        require_success(connection, connection_receive(connection, wake, &reply));
        pipeline.waited_ns += clock_now_ns() - start;
        if (reply.id.text)
            take_reply(&pipeline, &reply);
    }
    for (size_t i = 0; i < DEPTH; i++)
        buffer_free(&pipeline.batches[i].text);
}
