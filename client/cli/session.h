/* One run of a command: what was asked, and the way to the daemon. A failure ends the program. */
#pragma once

#include "client/cli/commands.h"
#include "client/lib/connection.h"

struct session {
    const struct options *options;
    const struct command *method; /* the question that is asked, if any */
    struct connection connection; /* not opened until a command needs it */
    int64_t last_id;
};

/* Sets up a connection as --socket and --timeout say. */
void session_init_connection(const struct session *session, struct connection *connection);

/* Adds the start of a request, up to inside its params, with a member for each of `options` that
 * was given. Returns its id. The caller adds its own members and "}}\n". */
int64_t session_open_request(struct session *session, struct buffer *text, const char *method,
                             unsigned options);

/* Sends one request and waits for the reply, which may be a refusal and lasts until the next.
 * `members` are further params as JSON, without braces. */
struct reply session_try(struct session *session, const char *method, unsigned options,
                         const char *members);

/* The result of the same. */
struct json_span session_ask(struct session *session, const char *method, unsigned options,
                             const char *members);

void require_success(const struct connection *connection, enum roadq_status status);
void require_result(const struct reply *reply);

/* For a reply that is valid JSON but not what its request calls for. */
_Noreturn void die_of_odd_reply(struct json_span part);

struct reply_text {
    char text[REPLY_MESSAGE_ROOM];
};

/* A value from the daemon, for messages: reply_text(value).text */
struct reply_text reply_text(struct json_span value);

/* Why the query at `position`, which was written as `query`, failed. */
struct reply_text fault_text(const struct fault *fault, size_t position, struct json_span query);
