/* The clients. Everything here runs on the loop.
 *
 * A connection works on one request at a time, which keeps its replies in order, and reads nothing
 * while it does or while a megabyte of replies lies unsent. So it costs at most one request line
 * and about one reply, whatever its client does. */
#pragma once

#include "server/daemon/workers.h"

struct connection;

struct connections {
    struct service *service;
    struct workers *workers;
    struct path_scratch *scratch; /* for what is answered on the loop */
    uv_timer_t watch;             /* for hang-ups, which a socket that is not being read hides */
    LIST_HEAD(, connection) all;
    void (*on_drained)(struct connections *connections); /* set while draining */
};

/* Finish them whether this succeeds or not. */
bool connections_init(struct connections *connections, uv_loop_t *loop, struct service *service,
                      struct workers *workers);

/* Once none is left. The loop must run once more, to close the handle. */
void connections_finish(struct connections *connections);

/* Takes over a connected socket. False, leaving it the caller's, when memory runs out. */
bool connections_add(struct connections *connections, int descriptor);

/* Answers what has been sent so far, closes each connection after that, and then calls back. */
void connections_drain(struct connections *connections,
                       void (*on_drained)(struct connections *connections));

/* Cuts a drain short. */
void connections_drop(struct connections *connections);
