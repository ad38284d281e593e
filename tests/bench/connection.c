#include "tests/bench/connection.h"

#include "tests/bench/util.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#define REQUEST_START "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"%s\",\"params\":{%s\"queries\":["
#define REQUEST_END "]}}\n"

int socket_await(const char *path, int server) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    if (strlen(path) >= sizeof address.sun_path)
        fail("%s is too long for a socket; set TMPDIR to a shorter folder", path);
    memcpy(address.sun_path, path, strlen(path));
    int connected = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    double started = seconds_now();
    while (connect(connected, (struct sockaddr *)&address, sizeof address) != 0) {
        if (waitpid(server, NULL, WNOHANG) != 0) {
            close(connected);
            return -1;
        }
        /* Seldom enough to leave the cores alone, often enough to add under one per cent. */
        seconds_sleep(1e-4 + (seconds_now() - started) / 200);
    }
    return connected;
}

struct connection connection_open(int socket) {
    FILE *replies = fdopen(socket, "r");
    if (!replies)
        fail("the daemon is gone");
    return (struct connection){.socket = socket, .replies = replies};
}

void connection_close(struct connection *connection) {
    fclose(connection->replies);
    free(connection->reply);
}

const char *connection_read(struct connection *connection) {
    if (getline(&connection->reply, &connection->room, connection->replies) <= 0)
        fail("the daemon hung up");
    if (!strstr(connection->reply, "\"result\":"))
        fail("the daemon replied %.300s", connection->reply);
    return connection->reply;
}

const char *connection_call(struct connection *connection, const char *request) {
    for (size_t left = strlen(request); left;) {
        ssize_t sent = send(connection->socket, request, left, MSG_NOSIGNAL);
        if (sent < 0)
            fail("cannot write to the daemon: %s", strerror(errno));
        request += sent;
        left -= (size_t)sent;
    }
    return connection_read(connection);
}

char *request_from_lines(const char *method, const char *params, FILE *queries, size_t count) {
    char *request;
    size_t length;
    FILE *text = open_memstream(&request, &length);
    if (!text)
        fail("out of memory");
    fprintf(text, REQUEST_START, method, params);
    for (size_t i = 0; i < count; i++) {
        char line[128];
        if (!fgets(line, sizeof line, queries) &&
            (fseek(queries, 0, SEEK_SET) != 0 || !fgets(line, sizeof line, queries)))
            fail("there are no queries for %s", method);
        *strchrnul(line, '\n') = '\0';
        for (char *space = line; (space = strchr(space, ' '));)
            *space = ',';
        fprintf(text, strchr(line, ',') ? "%s[%s]" : "%s%s", i ? "," : "", line);
    }
    fputs(REQUEST_END, text);
    file_close(text);
    return request;
}

const char *reply_answers(const char *reply) {
    static const char name[] = "\"answers\":[";
    const char *answers = strstr(reply, name);
    if (!answers)
        fail("a reply has no answers: %.300s", reply);
    return answers + strlen(name);
}

void reply_write_answers(const char *reply, FILE *file) {
    for (const char *answer = reply_answers(reply); answer[-1] && answer[-1] != ']';) {
        size_t length = strcspn(answer, ",]");
        if (*answer == 'n')
            fputs("unreachable", file);
        else
            fwrite(answer, 1, length, file);
        fputc('\n', file);
        answer += length + 1;
    }
}

int64_t connection_ask(struct connection *connection, const char *method, const char *params,
                       const char *query) {
    const char *request = format(REQUEST_START "%s" REQUEST_END, method, params, query);
    const char *reply = connection_call(connection, request);
    char *end;
    int64_t answer = strtoll(reply_answers(reply), &end, 10);
    if (*end != ']')
        fail("wrong answer to %s %s: %.300s", method, query, reply);
    return answer;
}
