/* A real roadqd on a scratch socket. Each function fails the test if it cannot do its job. */
#pragma once

#include "tests/support/process.h"

struct daemon {
    struct process process; /* its log is in the file at process.err_path */
    const char *socket;
};

/* Starts roadqd with these arguments and returns once it accepts connections, which it finds out
 * by making one. $ROADQ_SOCKET then names its socket, for this program and those that it runs. */
struct daemon daemon_start(const char *const *arguments);

/* The same at a given path, as for a restart. */
struct daemon daemon_start_at(const char *socket, const char *const *arguments);

/* Sends SIGTERM and requires exit status 0. */
void daemon_stop(struct daemon *daemon);

/* Sends SIGKILL and waits for the end. */
void daemon_kill(struct daemon *daemon);
