/* JSON-RPC on a socket of our own, for rows that must decide what is sent and when. */
#pragma once

#include <stdint.h>
#include <stdio.h>

/* Waits until the socket at `path` accepts, as long as the child `server` lives. -1 if it ends. */
int socket_await(const char *path, int server);

struct connection {
    int socket;
    FILE *replies;
    char *reply;
    size_t room;
};

struct connection connection_open(int socket);
void connection_close(struct connection *connection);

/* The next reply, valid until the one after it. A JSON-RPC error fails the row. */
const char *connection_read(struct connection *connection);
const char *connection_call(struct connection *connection, const char *request);

/* A request line for the caller to free, of the next `count` lines of `queries`, starting over at
 * its end. `params` is empty, or more members, each with a comma after it. */
char *request_from_lines(const char *method, const char *params, FILE *queries, size_t count);

/* The text between the brackets of a reply's answers, and what follows. */
const char *reply_answers(const char *reply);

/* Adds a reply's answers to `file`, one a line, as the client prints them. */
void reply_write_answers(const char *reply, FILE *file);

/* The whole answer to one query, written as in a request. `params` is as above. */
int64_t connection_ask(struct connection *connection, const char *method, const char *params,
                       const char *query);
