/* Lines over a socket or a pipe. Each function fails the test if it cannot do its job, or if
 * nothing moves for PATIENCE_MS. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Long enough for a sanitizer on a loaded machine: only a hang should reach it. */
enum { PATIENCE_MS = 120000 };

/* To wrap a descriptor of one's own: (struct wire){.descriptor = d} */
struct wire {
    int descriptor;
    char *received;
    size_t taken, length, capacity;
};

struct wire wire_connect(const char *socket_path);
void wire_close(struct wire *wire);

/* Whether something accepts connections at the path now. */
bool wire_can_connect(const char *socket_path);

/* Send all of it as it is, adding no line end, and read nothing meanwhile. */
void wire_send(struct wire *wire, const char *text);
void wire_send_bytes(struct wire *wire, const void *bytes, size_t length);

/* The next line without its line end, or NULL once the other end has closed. It lasts until the
 * next call that reads. */
const char *wire_line(struct wire *wire);

/* Sends `request` and a line end, and returns the line that must follow. */
const char *wire_ask(struct wire *wire, const char *request);

/* All that is left, once the other end has closed, for the caller to free. `length` may be NULL. */
char *wire_rest(struct wire *wire, size_t *length);
