/* Every limit on what a client may ask, each with its reason. */
#pragma once

#include "protocol/clock.h"

#include <stddef.h>

struct limits {
    size_t max_request; /* bytes in a line, which is held whole while it is answered */
    size_t max_answers; /* bounds a reply, which a small matrix or sample request can make huge */
    int64_t timeout_ns; /* plain search on a city takes milliseconds a query */
    size_t max_connections;
};

#define LIMITS_DEFAULT                                                                             \
    ((struct limits){.max_request = 256 << 20,                                                     \
                     .max_answers = 25000000,                                                      \
                     .timeout_ns = 60 * NS_PER_SECOND,                                             \
                     .max_connections = 4096})

/* Two bytes of a batch array can earn a hundred of error, and count as no answer. */
enum { BATCH_CALLS_MAX = 1000000 };
