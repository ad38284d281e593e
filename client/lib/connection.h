/* Requests to the daemon and their replies, in order, across broken connections.
 *
 * Writing never blocks, and waiting for a reply goes on writing, so a pipeline cannot deadlock.
 * When the connection breaks, or the daemon says to try again, every unanswered request is sent
 * again on a new one: requests change nothing, so that is safe. */
#pragma once

#include "client/lib/reply.h"
#include "client/lib/request.h"
#include "client/lib/roadq.h"

#include <poll.h>
#include <sys/types.h>
#include <sys/un.h>

struct connection {
    /* The owner may set these. */
    const char *path; /* borrowed; NULL for the default socket */
    int timeout_ms;   /* the longest silence; negative for no limit */
    int retries;      /* in a row with no reply between them */
    bool names_sender;

    /* The owner may read these. */
    int socket;             /* -1 while there is none */
    pid_t sender;           /* with names_sender: who wrote the last bytes read, or 0 */
    struct request *oldest; /* the unanswered requests, which the owner keeps alive */
    char message[REPLY_MESSAGE_ROOM];

    struct sockaddr_un address;
    bool established; /* a daemon was reached, so one that is missing now is worth waiting for */
    int failures;
    struct request *newest;
    struct request *unsent;
    size_t sent; /* bytes of `unsent` */
    struct buffer received;
    size_t taken, searched; /* of `received`: replies given out, and bytes with no line end */
};

void connection_init(struct connection *connection, const char *path);
void connection_finish(struct connection *connection);

/* Reaches the daemon unless that was done before. Makes one attempt. */
enum roadq_status connection_open(struct connection *connection);

/* Queues a request on an opened connection, and writes what the socket takes at once. */
void connection_send(struct connection *connection, struct request *request);

/* Waits for the reply to the oldest request, which then leaves the queue. A refusal is a reply.
 * It lasts until the next call that receives. If the descriptor `wake`, which may be -1, becomes
 * readable first, the status is ROADQ_OK and reply->id.text is NULL. */
enum roadq_status connection_receive(struct connection *connection, int wake, struct reply *reply);

/* For an owner with its own poll: what to wait for, and the same as connection_receive for once
 * it has happened, with a NULL reply->id.text if the reply is not whole yet. */
struct pollfd connection_watch(const struct connection *connection);
enum roadq_status connection_advance(struct connection *connection, struct reply *reply);

/* Forgets the unanswered requests, and hangs up so that the daemon stops work on them. */
void connection_abandon(struct connection *connection);

/* Sets the message for a silence as long as the limit, and returns ROADQ_TIMED_OUT. */
enum roadq_status connection_time_out(struct connection *connection);

/* Sets the message and returns `status`. */
enum roadq_status connection_fail(struct connection *connection, enum roadq_status status,
                                  const char *format, ...) __attribute__((format(printf, 3, 4)));
