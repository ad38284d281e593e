/* libroadq: asks roadqd questions from C. Build with `pkg-config --cflags --libs roadq`.
 *
 * The library never prints, exits or raises a signal, and has no global state. A client is for
 * one thread at a time. Strings passed in are copied; all text is UTF-8. */
#ifndef ROADQ_H
#define ROADQ_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

struct roadq;

/* More may be added: take any value but ROADQ_OK as a failure that roadq_message explains. */
enum roadq_status {
    ROADQ_OK = 0,
    ROADQ_REFUSED = 1,   /* the daemon refused this one request; see roadq_refusal_code */
    ROADQ_TIMED_OUT = 2, /* no reply yet; roadq_receive may be called again */
    ROADQ_NO_DAEMON = 3, /* none reached, or lost for good; unanswered requests are dropped */
    ROADQ_BAD_REPLY = 4, /* not the protocol; unanswered requests are dropped */
    ROADQ_NO_MEMORY = 5, /* from roadq_receive, unanswered requests are dropped */
    ROADQ_MISUSE = 6     /* a bad argument, or calls out of order */
};

/* A client of the daemon at `socket_path`, or at the default socket for NULL. It connects on
 * first use. Returns NULL only when out of memory. */
struct roadq *roadq_create(const char *socket_path);
void roadq_destroy(struct roadq *client);

/* The longest silence to sit through: 120000 at first, negative for no limit. */
void roadq_set_timeout(struct roadq *client, int milliseconds);

/* How many times in a row to reconnect and resend without getting a reply: 8 at first. */
void roadq_set_retries(struct roadq *client, int count);

/* Connects now, to learn early whether there is a daemon. Once one was reached this does nothing:
 * send "ping" to learn whether it is still there. */
enum roadq_status roadq_connect(struct roadq *client);

/* The cause of the last failure, on one line. It lasts until the next call that fails. */
const char *roadq_message(const struct roadq *client);

/* A batch: begin it, set parameters, add each field of each query in turn, and send it. A query
 * has `fields` fields, such as 2 for "route". A parameter holds for that one batch, and beginning
 * discards a batch that was not sent. A slip on the way is reported by roadq_send. */
void roadq_begin(struct roadq *client, const char *method, size_t fields);
void roadq_set_text(struct roadq *client, const char *name, const char *text);
void roadq_set_json(struct roadq *client, const char *name, const char *json);
void roadq_add_number(struct roadq *client, int64_t units, int decimals); /* units / 10^decimals */
void roadq_add_text(struct roadq *client, const char *text);
enum roadq_status roadq_send(struct roadq *client);

/* Sends any request. `params` is a JSON object, or NULL. */
enum roadq_status roadq_send_raw(struct roadq *client, const char *method, const char *params);

/* Waits for the reply to the oldest unanswered request. Sending never waits for the daemon to
 * read, so any number of requests may be sent first. What the functions below return is about
 * this reply, and lasts until the next roadq_receive. */
enum roadq_status roadq_receive(struct roadq *client);

enum roadq_kind {
    ROADQ_NUMBER = 0,
    ROADQ_NONE = 1, /* no route, or nothing meets the budget or the target time */
    ROADQ_ERROR = 2
};

/* Only the library makes these, and it may add members at the end. */
struct roadq_answer {
    enum roadq_kind kind;
    int decimals; /* a number is exactly units / 10^decimals, with the fewest decimals */
    int64_t units;
    const char *reason;  /* of an error, such as "unknown_node"; otherwise NULL */
    const char *message; /* describes the batch's first error of that reason; otherwise NULL */
};

/* The answer to a batch's query, counted from 0; NULL past the last, and for a raw request. */
const struct roadq_answer *roadq_answer_at(const struct roadq *client, size_t index);

/* The reply's whole result as JSON; NULL after a failure. */
const char *roadq_result(const struct roadq *client);

/* The JSON-RPC error code after ROADQ_REFUSED; otherwise 0. */
int roadq_refusal_code(const struct roadq *client);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
