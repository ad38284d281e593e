/* Passes JSON-RPC lines to the daemon, and its replies back, untouched.
 *
 * Only the daemon knows which lines get a reply. So a ping of our own follows the last of them,
 * and its reply, which is not printed, proves that all the others have come. */
#include "client/cli/output.h"
#include "client/cli/session.h"
#include "protocol/clock.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

enum { CHUNK = 128 * 1024 };

struct call {
    struct connection *connection;
    struct buffer outgoing, incoming;
    char last_id[48]; /* empty until the input has ended */
    bool finished;
};

static void read_input(struct call *call) {
    ssize_t count = read(STDIN_FILENO, require_room(&call->outgoing, CHUNK), CHUNK);
    if (count < 0 && errno != EAGAIN && errno != EINTR)
        die(STATUS_FAILED, "cannot read standard input: %s", strerror(errno));
    call->outgoing.length += count > 0 ? (size_t)count : 0;
    if (count != 0)
        return;
    snprintf(call->last_id, sizeof call->last_id, "\"end-%" PRIx64 "\"", (uint64_t)clock_now_ns());
    buffer_add_text(&call->outgoing, "\n{\"jsonrpc\":\"2.0\",\"method\":\"ping\",\"id\":");
    buffer_add_text(&call->outgoing, call->last_id);
    buffer_add_text(&call->outgoing, "}\n");
}

static void write_requests(struct call *call) {
    int socket = call->connection->socket;
    ssize_t count =
        send(socket, call->outgoing.bytes, call->outgoing.length, MSG_DONTWAIT | MSG_NOSIGNAL);
    bool broken = count < 0 && errno != EAGAIN && errno != EINTR;
    buffer_drop(&call->outgoing, count > 0 ? (size_t)count : 0);
    if (broken || (*call->last_id && call->outgoing.length == 0))
        shutdown(socket, broken ? SHUT_RDWR : SHUT_WR);
}

static void print_replies(struct call *call) {
    struct buffer *incoming = &call->incoming;
    char *room = require_room(incoming, CHUNK);
    ssize_t count = recv(call->connection->socket, room, CHUNK, MSG_DONTWAIT);
    if (count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR))
        die(STATUS_NO_DAEMON, "lost the daemon at %s before it had answered; see its log",
            call->connection->address.sun_path);
    if (count < 0)
        return;
    incoming->length += (size_t)count;
    const char *end = memrchr(room, '\n', (size_t)count);
    if (!end)
        return;
    size_t whole = (size_t)(end + 1 - incoming->bytes);
    const char *before = memrchr(incoming->bytes, '\n', whole - 1);
    const char *last = before ? before + 1 : incoming->bytes;
    call->finished =
        *call->last_id && memmem(last, (size_t)(end - last), call->last_id, strlen(call->last_id));
    output_write(incoming->bytes, call->finished ? (size_t)(last - incoming->bytes) : whole);
    buffer_drop(incoming, whole);
}

enum exit_status call_run(struct session *session) {
    struct connection *connection = &session->connection;
    require_success(connection, connection_open(connection));
    struct call call = {.connection = connection};
    while (!call.finished) {
        bool wants_input = !*call.last_id && call.outgoing.length == 0;
        struct pollfd watches[] = {
            {.fd = connection->socket, .events = call.outgoing.length ? POLLIN | POLLOUT : POLLIN},
            {.fd = wants_input ? STDIN_FILENO : -1, .events = POLLIN},
        };
        if (poll(watches, 2, wants_input ? -1 : connection->timeout_ms) == 0)
            require_success(connection, connection_time_out(connection));
        if (watches[1].revents)
            read_input(&call);
        if (call.outgoing.length > 0)
            write_requests(&call);
        if (watches[0].revents & ~POLLOUT)
            print_replies(&call);
    }
    buffer_free(&call.outgoing);
    buffer_free(&call.incoming);
    return STATUS_OK;
}
