/* The JSON-RPC 2.0 envelope of a scanned call, read by cJSON from its outline. */
#pragma once

#include "server/rpc/methods.h"

/* The id as it was written, or "null" where there is none that may be echoed. */
struct json_span envelope_id(const struct call *call);

/* Finds the method, which stays NULL until it is known, and sorts out the parameters. False after
 * call_fail or call_stop. A notification has `wants_reply` false, however bad its parameters. */
bool envelope_read(struct call *call, const struct method **method, bool *wants_reply);
