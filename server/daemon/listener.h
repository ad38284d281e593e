/* Accepts connections, and tells those that it cannot keep why not. libuv's own accepting drops
 * clients in silence when descriptors run out. */
#pragma once

#include "server/daemon/connection.h"

struct listener {
    struct connections *connections; /* NULL unless it is started */
    uv_poll_t poll;
    uv_timer_t pause;
    int descriptor;
    int spare; /* given up for a moment, to refuse a client with */
};

/* Takes over a listening descriptor, even on failure. */
bool listener_start(struct listener *listener, int descriptor, struct connections *connections,
                    struct error *error);

/* With `take_waiting`, those that have already connected are accepted first. Safe if it was never
 * started. The loop must run once more, to close the handles. */
void listener_stop(struct listener *listener, bool take_waiting);
