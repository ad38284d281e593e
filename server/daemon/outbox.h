/* A connection's replies on their way out. Small ones are gathered into one write, and large ones
 * are never copied. Posting cannot fail. Set the first two members, and zero the rest. */
#pragma once

#include "server/base/buffer.h"

#include <uv.h>

struct outbox {
    uv_stream_t *stream;
    void (*on_sent)(uv_stream_t *stream); /* when a write that had to wait has ended */
    uv_write_t write;
    struct buffer sending; /* with libuv */
    struct buffer waiting;
    struct buffer held; /* one reply that could not join `waiting` */
    bool failed;        /* the client has gone */
};

/* Whether another request should be taken up. It may write, to make room. */
bool outbox_has_room(struct outbox *outbox);

/* Takes the reply over. Only once for each time that there was room. */
void outbox_post(struct outbox *outbox, struct buffer reply);

/* Writes what the socket takes now, and leaves the rest with libuv. */
void outbox_flush(struct outbox *outbox);

static inline bool outbox_is_empty(const struct outbox *outbox) {
    return outbox->sending.length == 0 && outbox->waiting.length == 0;
}

/* After the stream has closed. */
void outbox_finish(struct outbox *outbox);
