/* A roadqd on a socket of its own, and the roadq command pointed at it. */
#pragma once

#include "tests/bench/connection.h"
#include "tests/bench/process.h"

#include <cJSON.h>

struct daemon {
    struct process process;
    const char *socket;
    double ready_seconds; /* from its start to its first reply */
};

/* `args` are its flags and files. */
struct daemon daemon_start(const char *const *args);

/* With too little memory for any index, so that plain search answers. */
struct daemon daemon_start_plain(const char *file);

/* Returns the time that it took to be ready, and its peak memory. */
struct usage daemon_stop(const struct daemon *daemon);

struct connection daemon_connect(const struct daemon *daemon);

/* The result of a method that takes no parameters, kept until the process ends. */
const cJSON *daemon_result(const struct daemon *daemon, const char *method);

/* The number found by following member names from `object`. */
double json_number(const cJSON *object, const char *const *names);

/* A line of /proc/PID/status: "VmRSS" or "VmHWM". */
double daemon_bytes(const struct daemon *daemon, const char *name);
size_t daemon_descriptors(const struct daemon *daemon);

/* `args` are the command and its flags; `in` and `out` are as for process_start. */
struct process client_start(const struct daemon *daemon, const char *const *args, const char *in,
                            const char *out);
struct usage client_run(const struct daemon *daemon, const char *const *args, const char *in,
                        const char *out);

/* Streams `queries` to `method`, and holds the answers against `key`. They stay in the scratch
 * file "answers". */
struct usage client_ask(const struct daemon *daemon, const char *method, const char *queries,
                        const char *key);

/* A whole job: starts a daemon on `roads`, asks as above, and stops it. The time runs from the
 * daemon's start to the last answer, and the memory is that of both programs. */
struct usage daemon_serve_once(const char *roads, const char *method, const char *queries,
                               const char *key);
