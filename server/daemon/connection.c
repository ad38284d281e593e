#include "server/daemon/connection.h"

#include "server/daemon/line_reader.h"
#include "server/daemon/outbox.h"
#include "server/rpc/refusal.h"

#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    /* A hand-off to a worker and back costs more than answering a line this short. */
    HURRIED_LINE_MAX = 8192,
    /* How long one connection may keep the loop before its next line goes to a worker anyway. */
    TURN_NS = 500000,
    WATCH_INTERVAL_MS = 100,
    /* How long a drain waits for the rest of a line. */
    SILENT_WATCHES_MAX = 10,
    SEND_BUFFER_BYTES = 1 << 20,
};

struct connection {
    struct task task; /* first, so that one is the other; it has a job while the workers do */
    struct connections *owner;
    uv_pipe_t pipe;
    struct line_reader reader;
    struct outbox outbox;
    uint64_t received;
    int silent_watches; /* in a row, for which it was read and sent nothing */
    uint64_t cutoff;    /* no line that starts at or after this byte is taken */
    int64_t turn_spent_ns;
    uint64_t turn;
    bool is_reading;
    bool input_ended;
    bool is_closing;
    bool is_closed;
    LIST_ENTRY(connection) link;
};

static void pump(struct connection *connection);

static int descriptor_of(const struct connection *connection) {
    int descriptor = -1;
    uv_fileno((const uv_handle_t *)&connection->pipe, &descriptor);
    return descriptor;
}

static void free_when_unused(struct connection *connection) {
    struct connections *owner = connection->owner;
    if (!connection->is_closed || connection->task.job)
        return;
    LIST_REMOVE(connection, link);
    line_reader_finish(&connection->reader);
    outbox_finish(&connection->outbox);
    memory_free(connection);
    if (owner->on_drained && LIST_EMPTY(&owner->all))
        owner->on_drained(owner);
}

static void on_closed(uv_handle_t *handle) {
    struct connection *connection = handle->data;
    connection->is_closed = true;
    free_when_unused(connection);
}

static void close_connection(struct connection *connection) {
    if (connection->is_closing)
        return;
    connection->is_closing = true;
    connection->owner->service->connections--;
    if (connection->task.job)
        job_cancel(connection->task.job);
    uv_close((uv_handle_t *)&connection->pipe, on_closed);
}

/* A reply that is lost would put every later one out of step, so the connection ends instead. */
static void post(struct connection *connection, struct buffer reply) {
    stats_count(&connection->owner->service->stats, COUNTER_SENT_BYTES, reply.length);
    if (!reply.refused) {
        outbox_post(&connection->outbox, reply);
        return;
    }
    buffer_finish(&reply);
    close_connection(connection);
}

static void refuse(struct connection *connection, struct refusal refusal) {
    struct buffer reply = {0};
    stats_count(&connection->owner->service->stats, COUNTER_REQUESTS, 1);
    refusal_write(connection->owner->service, &reply, NO_ID, &refusal);
    buffer_append_text(&reply, "\n");
    post(connection, reply);
}

static void on_job_done(struct task *task) {
    struct connection *connection = (struct connection *)task;
    struct job *job = task->job;
    task->job = NULL;
    if (!connection->is_closing)
        post(connection, job_take_reply(job));
    job_destroy(job);
    pump(connection);
    free_when_unused(connection);
}

/* Closes those whose clients have gone, and in a drain those that fell silent inside a line. */
static void watch(uv_timer_t *timer) {
    struct connections *connections = timer->data;
    bool is_needed = connections->on_drained != NULL;
    struct connection *connection;
    LIST_FOREACH(connection, &connections->all, link) {
        struct pollfd hang_up = {.fd = descriptor_of(connection)};
        bool is_awaited = connections->on_drained && connection->is_reading;
        connection->silent_watches = is_awaited ? connection->silent_watches + 1 : 0;
        is_needed |= connection->task.job != NULL;
        if (connection->task.job && poll(&hang_up, 1, 0) > 0) {
            close_connection(connection);
        } else if (connection->silent_watches > SILENT_WATCHES_MAX) {
            connection->cutoff = 0;
            pump(connection);
        }
    }
    if (!is_needed)
        uv_timer_stop(timer);
}

static void start_watching(struct connections *connections) {
    if (!uv_is_active((uv_handle_t *)&connections->watch))
        uv_timer_start(&connections->watch, watch, WATCH_INTERVAL_MS, WATCH_INTERVAL_MS);
}

static bool answer_on_loop(struct connection *connection, struct job *job) {
    uint64_t turn = uv_now(connection->pipe.loop);
    if (connection->turn != turn)
        connection->turn_spent_ns = 0;
    connection->turn = turn;
    if (connection->turn_spent_ns > TURN_NS)
        return false;
    int64_t start_ns = clock_now_ns();
    bool is_done = job_advance(job, connection->owner->scratch, JOB_HURRIED);
    connection->turn_spent_ns += clock_now_ns() - start_ns;
    return is_done;
}

static void answer(struct connection *connection, struct json_span line) {
    struct connections *owner = connection->owner;
    struct job *job = job_create(owner->service, line.text, line.length);
    if (!job) {
        refuse(connection, refusal_of_memory(owner->service, 0));
    } else if (line.length <= HURRIED_LINE_MAX && answer_on_loop(connection, job)) {
        post(connection, job_take_reply(job));
        job_destroy(job);
    } else {
        connection->task.job = job;
        connection->turn_spent_ns = 0;
        workers_submit(owner->workers, &connection->task);
        start_watching(owner);
    }
}

static bool is_past_cutoff(const struct connection *connection) {
    return connection->received - line_reader_pending(&connection->reader) >= connection->cutoff;
}

/* Returns whether there was one. */
static bool take_line(struct connection *connection) {
    struct service *service = connection->owner->service;
    struct json_span line;
    enum line_kind kind =
        is_past_cutoff(connection)
            ? LINE_NONE
            : line_reader_next(&connection->reader, connection->input_ended, &line);
    if (kind == LINE_READY)
        answer(connection, line);
    else if (kind == LINE_TOO_LONG)
        refuse(connection, refusal_of_long_line(service));
    else if (kind == LINE_NO_MEMORY)
        refuse(connection,
               refusal_of_memory(service, line.length + LINE_READ_MIN + DIGITS_PADDING));
    return kind != LINE_NONE;
}

static void on_room_wanted(uv_handle_t *handle, size_t suggested, uv_buf_t *room) {
    (void)suggested;
    struct connection *connection = handle->data;
    room->base = line_reader_room(&connection->reader, &room->len);
}

static void on_read(uv_stream_t *stream, ssize_t count, const uv_buf_t *room) {
    (void)room;
    struct connection *connection = stream->data;
    if (count > 0) {
        line_reader_filled(&connection->reader, (size_t)count);
        connection->received += (size_t)count;
        connection->silent_watches = 0;
        stats_count(&connection->owner->service->stats, COUNTER_RECEIVED_BYTES, (size_t)count);
    } else if (count == UV_EOF) {
        connection->input_ended = true;
    } else if (count < 0 && count != UV_ENOBUFS) {
        close_connection(connection);
    }
    pump(connection);
}

static void set_reading(struct connection *connection, bool wanted) {
    uv_stream_t *stream = (uv_stream_t *)&connection->pipe;
    if (wanted != connection->is_reading &&
        (wanted ? uv_read_start(stream, on_room_wanted, on_read) : uv_read_stop(stream)) != 0)
        close_connection(connection);
    connection->is_reading = wanted;
}

/* Does all that can be done now. Every event ends here. */
static void pump(struct connection *connection) {
    struct outbox *outbox = &connection->outbox;
    bool needs_bytes = false;
    while (!connection->is_closing && !connection->task.job && !needs_bytes &&
           outbox_has_room(outbox))
        needs_bytes = !take_line(connection);
    if (connection->is_closing)
        return;
    outbox_flush(outbox);
    bool is_over = needs_bytes && (connection->input_ended || is_past_cutoff(connection));
    if (outbox->failed || (is_over && outbox_is_empty(outbox)))
        close_connection(connection);
    else
        set_reading(connection, needs_bytes && !is_over && outbox_has_room(outbox));
}

static void on_sent(uv_stream_t *stream) {
    pump(stream->data);
}

bool connections_add(struct connections *connections, int descriptor) {
    struct connection *connection = memory_alloc(MEMORY_BUFFER, 1, sizeof *connection);
    if (!connection)
        return false;
    *connection = (struct connection){
        .task.done = on_job_done,
        .owner = connections,
        .reader.max_length = connections->service->limits.max_request,
        .outbox = {.stream = (uv_stream_t *)&connection->pipe, .on_sent = on_sent},
        .cutoff = UINT64_MAX,
    };
    setsockopt(descriptor, SOL_SOCKET, SO_SNDBUF, &(int){SEND_BUFFER_BYTES}, sizeof(int));
    uv_pipe_init(connections->watch.loop, &connection->pipe, false);
    connection->pipe.data = connection;
    LIST_INSERT_HEAD(&connections->all, connection, link);
    connections->service->connections++;
    stats_count(&connections->service->stats, COUNTER_CONNECTIONS, 1);
    if (uv_pipe_open(&connection->pipe, descriptor) != 0) {
        close(descriptor);
        close_connection(connection);
    }
    pump(connection);
    return true;
}

bool connections_init(struct connections *connections, uv_loop_t *loop, struct service *service,
                      struct workers *workers) {
    *connections = (struct connections){
        .service = service, .workers = workers, .scratch = path_scratch_create()};
    uv_timer_init(loop, &connections->watch);
    connections->watch.data = connections;
    return connections->scratch != NULL;
}

void connections_finish(struct connections *connections) {
    path_scratch_destroy(connections->scratch);
    uv_close((uv_handle_t *)&connections->watch, NULL);
}

void connections_drain(struct connections *connections,
                       void (*on_drained)(struct connections *connections)) {
    connections->on_drained = on_drained;
    struct connection *connection;
    LIST_FOREACH(connection, &connections->all, link) {
        int unread = 0;
        ioctl(descriptor_of(connection), FIONREAD, &unread);
        connection->cutoff = connection->received + (uint64_t)unread;
        pump(connection);
    }
    start_watching(connections);
    if (LIST_EMPTY(&connections->all))
        on_drained(connections);
}

void connections_drop(struct connections *connections) {
    struct connection *connection;
    LIST_FOREACH(connection, &connections->all, link) {
        close_connection(connection);
    }
}
