#include "tests/support/wire.h"

#include "tests/support/check.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum { READ_SIZE = 65536 };

static int try_connect(const char *socket_path) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    assert_true(strlen(socket_path) < sizeof address.sun_path);
    stpcpy(address.sun_path, socket_path);
    int descriptor = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    assert_true(descriptor >= 0);
    if (connect(descriptor, (struct sockaddr *)&address, sizeof address) == 0)
        return descriptor;
    close(descriptor);
    return -1;
}

struct wire wire_connect(const char *socket_path) {
    int descriptor = try_connect(socket_path);
    if (descriptor < 0)
        fail_msg("cannot connect to %s: %s", socket_path, strerror(errno));
    return (struct wire){.descriptor = descriptor};
}

bool wire_can_connect(const char *socket_path) {
    int descriptor = try_connect(socket_path);
    return descriptor >= 0 && close(descriptor) == 0;
}

void wire_close(struct wire *wire) {
    if (wire->descriptor >= 0)
        close(wire->descriptor);
    free(wire->received);
    *wire = (struct wire){.descriptor = -1};
}

static void wait_for(const struct wire *wire, short event) {
    struct pollfd watch = {.fd = wire->descriptor, .events = event};
    if (TEMP_FAILURE_RETRY(poll(&watch, 1, PATIENCE_MS)) != 1)
        fail_msg("the other end %s nothing in time", event == POLLIN ? "sent" : "read");
}

void wire_send_bytes(struct wire *wire, const void *bytes, size_t length) {
    signal(SIGPIPE, SIG_IGN);
    int flags = fcntl(wire->descriptor, F_GETFL);
    fcntl(wire->descriptor, F_SETFL, flags | O_NONBLOCK);
    for (size_t sent = 0; sent < length;) {
        ssize_t count = write(wire->descriptor, (const char *)bytes + sent, length - sent);
        if (count >= 0)
            sent += (size_t)count;
        else if (errno == EAGAIN)
            wait_for(wire, POLLOUT);
        else
            fail_msg("cannot send: %s", strerror(errno));
    }
    fcntl(wire->descriptor, F_SETFL, flags);
}

void wire_send(struct wire *wire, const char *text) {
    wire_send_bytes(wire, text, strlen(text));
}

/* False at the end. Leaves room for a terminator. */
static bool read_more(struct wire *wire) {
    if (wire->taken == wire->length)
        wire->taken = wire->length = 0;
    if (!wire->received || wire->capacity - wire->length <= READ_SIZE) {
        wire->capacity = 2 * (wire->length + READ_SIZE);
        char *grown = realloc(wire->received, wire->capacity);
        assert_non_null(grown);
        wire->received = grown;
    }
    wait_for(wire, POLLIN);
    ssize_t count = read(wire->descriptor, wire->received + wire->length, READ_SIZE);
    wire->length += count > 0 ? (size_t)count : 0;
    return count > 0;
}

const char *wire_line(struct wire *wire) {
    size_t searched = 0;
    do {
        size_t held = wire->length - wire->taken;
        if (held == 0)
            continue;
        char *line = wire->received + wire->taken;
        char *end = memchr(line + searched, '\n', held - searched);
        if (end) {
            *end = '\0';
            wire->taken += (size_t)(end - line) + 1;
            return line;
        }
        searched = held;
    } while (read_more(wire));
    return NULL;
}

const char *wire_ask(struct wire *wire, const char *request) {
    wire_send(wire, request);
    wire_send(wire, "\n");
    const char *reply = wire_line(wire);
    assert_non_null(reply);
    return reply;
}

char *wire_rest(struct wire *wire, size_t *length) {
    while (read_more(wire))
        continue;
    size_t held = wire->length - wire->taken;
    char *rest = calloc(held + 1, 1);
    assert_non_null(rest);
    memcpy(rest, wire->received + wire->taken, held);
    wire->taken = wire->length;
    if (length)
        *length = held;
    return rest;
}
