/* Error replies, and the words, codes and counters of the limits. */
#pragma once

#include "protocol/codes.h"
#include "protocol/json.h"
#include "server/base/buffer.h"
#include "server/rpc/service.h"

struct refusal {
    enum rpc_code code;
    struct error error;
};

#define NO_ID ((struct json_span){"null", 4})

/* Each of these counts the limit that was met. */
struct refusal refusal_of_long_line(struct service *service);
struct refusal refusal_of_answers(struct service *service);
struct refusal refusal_of_timeout(struct service *service);
struct refusal refusal_of_connection(struct service *service, bool out_of_descriptors);

/* `needed` is what the request held and what more it asked for: code 3 if it could never have had
 * that much, and otherwise code 5. */
struct refusal refusal_of_memory(struct service *service, size_t needed);

/* After the cursor failed on `line`. */
struct refusal refusal_of_json(struct service *service, const char *line,
                               const struct json_cursor *cursor);

/* Appends the JSON-RPC error, with no newline, and counts and logs it. */
void refusal_write(struct service *service, struct buffer *out, struct json_span id,
                   const struct refusal *refusal);

/* How every reply starts: up to the comma after the id. */
void reply_begin(struct buffer *out, struct json_span id);
