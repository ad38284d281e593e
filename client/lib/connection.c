#include "client/lib/connection.h"

#include "protocol/clock.h"
#include "protocol/codes.h"
#include "protocol/number.h"
#include "protocol/socket_path.h"
#include "protocol/text.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    DEFAULT_TIMEOUT_MS = 120000, /* twice the daemon's default limit for a request */
    DEFAULT_RETRIES = 8,         /* about 1.3 s of pauses */
    FIRST_PAUSE_MS = 10,
    PAUSE_DOUBLINGS_MAX = 6,
    SEND_BUFFER = 1 << 20, /* takes several batches whole, so the daemon never waits for one */
    READ_MIN = 4096,
};

void connection_init(struct connection *connection, const char *path) {
    *connection = (struct connection){
        .path = path, .timeout_ms = DEFAULT_TIMEOUT_MS, .retries = DEFAULT_RETRIES, .socket = -1};
}

enum roadq_status connection_fail(struct connection *connection, enum roadq_status status,
                                  const char *format, ...) {
    char text[sizeof connection->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    text_make_printable(connection->message, sizeof connection->message, text, strlen(text));
    return status;
}

enum roadq_status connection_time_out(struct connection *connection) {
    return connection_fail(connection, ROADQ_TIMED_OUT, "no reply from the daemon at %s in %s s",
                           connection->address.sun_path,
                           number_text(connection->timeout_ms, 3).text);
}

/* Leaves the bytes of a reply that was given out where they are. */
static void hang_up(struct connection *connection) {
    if (connection->socket >= 0)
        close(connection->socket);
    connection->socket = -1;
    connection->unsent = connection->oldest;
    connection->sent = connection->taken = connection->searched = connection->received.length = 0;
}

void connection_abandon(struct connection *connection) {
    connection->oldest = NULL;
    hang_up(connection);
}

void connection_finish(struct connection *connection) {
    connection_abandon(connection);
    buffer_free(&connection->received);
}

/* Sets errno on failure. */
static bool dial(struct connection *connection) {
    int descriptor = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (descriptor < 0)
        return false;
    setsockopt(descriptor, SOL_SOCKET, SO_SNDBUF, &(int){SEND_BUFFER}, sizeof(int));
    if (connection->names_sender)
        setsockopt(descriptor, SOL_SOCKET, SO_PASSCRED, &(int){1}, sizeof(int));
    /* This bounds connect, which waits while the daemon's backlog is full. Zero means never. */
    struct timeval limit = {connection->timeout_ms / 1000,
                            connection->timeout_ms % 1000 * 1000 + 1};
    if (connection->timeout_ms >= 0)
        setsockopt(descriptor, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit);
    const struct sockaddr *address = (const struct sockaddr *)&connection->address;
    if (TEMP_FAILURE_RETRY(connect(descriptor, address, sizeof connection->address)) == 0) {
        connection->socket = descriptor;
        return true;
    }
    int cause = errno;
    close(descriptor);
    errno = cause;
    return false;
}

static const char *remedy_for(int cause) {
    switch (cause) {
    case EACCES:
        return "run as the daemon's user, or join the socket's group";
    case EMFILE:
        return "raise the limit of open files (ulimit -n)";
    case EAGAIN:
        return "it is not taking connections; see its log";
    default:
        return "start roadqd, or name its socket with --socket or ROADQ_SOCKET";
    }
}

enum roadq_status connection_open(struct connection *connection) {
    if (connection->established)
        return ROADQ_OK;
    if (!socket_path_resolve(connection->path, false, &connection->address, connection->message,
                             sizeof connection->message))
        return ROADQ_NO_DAEMON;
    connection->failures = 0;
    connection->established = dial(connection);
    if (connection->established)
        return ROADQ_OK;
    return connection_fail(connection, ROADQ_NO_DAEMON, "cannot reach a daemon at %s: %m; %s",
                           connection->address.sun_path, remedy_for(errno));
}

static enum roadq_status reconnect(struct connection *connection) {
    hang_up(connection);
    while (connection->failures < connection->retries) {
        /* The first try is at once: a proxy closes idle connections, and has other replicas. */
        int doublings = connection->failures++ - 1;
        if (doublings >= 0)
            poll(NULL, 0,
                 FIRST_PAUSE_MS << (doublings < PAUSE_DOUBLINGS_MAX ? doublings
                                                                    : PAUSE_DOUBLINGS_MAX));
        if (dial(connection))
            return ROADQ_OK;
    }
    connection->established = false;
    return connection_fail(connection, ROADQ_NO_DAEMON,
                           "lost the daemon at %s before it had answered; see its log",
                           connection->address.sun_path);
}

/* A failed write is left for reading to find, since the daemon may have said why it hung up. */
static void write_some(struct connection *connection) {
    while (connection->unsent) {
        struct json_span line = connection->unsent->line;
        ssize_t count = send(connection->socket, line.text + connection->sent,
                             line.length - connection->sent, MSG_DONTWAIT | MSG_NOSIGNAL);
        if (count < 0 && errno != EAGAIN && errno != EINTR)
            shutdown(connection->socket, SHUT_RDWR);
        connection->sent += count > 0 ? (size_t)count : 0;
        if (connection->sent < line.length)
            return;
        connection->unsent = connection->unsent->next;
        connection->sent = 0;
    }
}

void connection_send(struct connection *connection, struct request *request) {
    request->next = NULL;
    *(connection->oldest ? &connection->newest->next : &connection->oldest) = request;
    connection->newest = request;
    if (!connection->unsent)
        connection->unsent = request;
    if (connection->socket >= 0 || dial(connection))
        write_some(connection);
}

static ssize_t read_socket(struct connection *connection, struct iovec room) {
    if (!connection->names_sender)
        return recv(connection->socket, room.iov_base, room.iov_len, MSG_DONTWAIT);
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(struct ucred))];
    struct msghdr message = {.msg_iov = &room,
                             .msg_iovlen = 1,
                             .msg_control = control,
                             .msg_controllen = sizeof control};
    ssize_t count = recvmsg(connection->socket, &message, MSG_DONTWAIT | MSG_CMSG_CLOEXEC);
    const struct cmsghdr *header = count > 0 ? CMSG_FIRSTHDR(&message) : NULL;
    struct ucred sender = {0};
    if (header && header->cmsg_level == SOL_SOCKET && header->cmsg_type == SCM_CREDENTIALS)
        memcpy(&sender, CMSG_DATA(header), sizeof sender);
    connection->sender = sender.pid;
    return count;
}

static enum roadq_status read_some(struct connection *connection) {
    struct buffer *received = &connection->received;
    buffer_drop(received, connection->taken);
    connection->searched -= connection->taken;
    connection->taken = 0;
    char *room = buffer_room(received, READ_MIN);
    if (!room)
        return connection_fail(connection, ROADQ_NO_MEMORY, "out of memory for a reply");
    ssize_t count =
        read_socket(connection, (struct iovec){room, received->capacity - received->length});
    if (count > 0)
        received->length += (size_t)count;
    else if (count == 0 || (errno != EAGAIN && errno != EINTR))
        return reconnect(connection);
    return ROADQ_OK;
}

static bool take_line(struct connection *connection, struct json_span *line) {
    const struct buffer *received = &connection->received;
    while (connection->searched < received->length) {
        const char *start = received->bytes + connection->taken;
        const char *end = memchr(received->bytes + connection->searched, '\n',
                                 received->length - connection->searched);
        connection->searched = end ? (size_t)(end + 1 - received->bytes) : received->length;
        if (!end)
            break;
        connection->taken = connection->searched;
        *line = (struct json_span){start, (size_t)(end - start)};
        if (line->length > 0 && !json_span_is(*line, "\r"))
            return true;
    }
    return false;
}

/* A request that the daemon could not read is refused with a null id, but still in its turn. */
static bool answers_oldest(const struct connection *connection, const struct reply *reply) {
    int64_t id;
    if (number_parse_plain(reply->id.text, reply->id.length, &id))
        return id == connection->oldest->id;
    return reply->code != RPC_OK && json_span_is(reply->id, "null");
}

static enum roadq_status take_reply(struct connection *connection, struct reply *reply) {
    struct json_span line;
    reply->id.text = NULL;
    if (!take_line(connection, &line))
        return ROADQ_OK;
    bool valid = reply_parse(line.text, line.length, reply);
    if (!valid || !answers_oldest(connection, reply))
        return connection_fail(connection, ROADQ_BAD_REPLY, "%s from %s; is it roadqd? It sent: %s",
                               valid ? "a reply out of turn" : "a garbled reply",
                               connection->address.sun_path,
                               text_excerpt(line.text, line.length).text);
    if (reply->code == RPC_TRY_AGAIN && connection->failures < connection->retries) {
        reply->id.text = NULL;
        return reconnect(connection);
    }
    bool half_written = connection->unsent == connection->oldest;
    connection->failures = 0;
    connection->oldest = connection->oldest->next;
    if (half_written)
        hang_up(connection);
    return ROADQ_OK;
}

struct pollfd connection_watch(const struct connection *connection) {
    return (struct pollfd){.fd = connection->socket,
                           .events = connection->unsent ? POLLIN | POLLOUT : POLLIN};
}

enum roadq_status connection_advance(struct connection *connection, struct reply *reply) {
    write_some(connection);
    enum roadq_status status = read_some(connection);
    return status == ROADQ_OK ? take_reply(connection, reply) : status;
}

/* False after a silence as long as the time limit. */
static bool wait_for(struct pollfd watches[2], int timeout_ms) {
    int64_t start = clock_now_ns();
    for (int left = timeout_ms;;) {
        int ready = poll(watches, 2, left);
        if (ready >= 0 || errno != EINTR)
            return ready != 0;
        int64_t waited = (clock_now_ns() - start) / NS_PER_MS;
        if (timeout_ms >= 0)
            left = waited < timeout_ms ? timeout_ms - (int)waited : 0;
    }
}

enum roadq_status connection_receive(struct connection *connection, int wake, struct reply *reply) {
    enum roadq_status status = take_reply(connection, reply);
    if (status == ROADQ_OK && !reply->id.text && connection->socket < 0 && !dial(connection))
        status = reconnect(connection);
    while (status == ROADQ_OK && !reply->id.text) {
        struct pollfd watches[2] = {connection_watch(connection), {.fd = wake, .events = POLLIN}};
        if (!wait_for(watches, connection->timeout_ms))
            return connection_time_out(connection);
        if (watches[1].revents)
            break;
        status = connection_advance(connection, reply);
    }
    return status;
}
