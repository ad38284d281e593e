/* Random queries from the daemon, for `sample` and `bench`. */
#pragma once

#include "client/cli/session.h"

/* Asks for `count` queries of the session's method. The reply may be a refusal. */
struct reply sample_try(struct session *session, int64_t count);

/* The queries in that reply. A refusal ends the program. */
struct json_span sample_queries(const struct reply *reply);
