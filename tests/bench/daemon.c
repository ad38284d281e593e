#include "tests/bench/daemon.h"

#include "tests/bench/answers.h"
#include "tests/bench/settings.h"
#include "tests/bench/util.h"

#include <glob.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

static const char *call_of(const char *method) {
    return format("{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"%s\"}\n", method);
}

struct daemon daemon_start(const char *const *args) {
    static unsigned started;
    struct daemon daemon = {.socket = scratch_file(format("%u.sock", started++))};
    const char *log = format("%s.log", daemon.socket);
    args = args_join(ARGS(settings.roadqd, "--socket", daemon.socket), args);
    daemon.process = process_start(args, NULL, NULL, log);
    int socket = socket_await(daemon.socket, daemon.process.pid);
    if (socket < 0)
        fail("roadqd did not start:\n%s", file_text(log));
    struct connection connection = connection_open(socket);
    connection_call(&connection, call_of("ping"));
    daemon.ready_seconds = seconds_now() - daemon.process.started;
    connection_close(&connection);
    return daemon;
}

struct daemon daemon_start_plain(const char *file) {
    struct daemon daemon = daemon_start(ARGS("--memory", "64K", file));
    const cJSON *graphs = cJSON_GetObjectItem(daemon_result(&daemon, "info"), "graphs");
    const cJSON *indexes = cJSON_GetObjectItem(cJSON_GetArrayItem(graphs, 0), "indexes");
    const cJSON *index;
    cJSON_ArrayForEach(index, indexes) {
        if (json_number(index, ARGS("bytes")) > 0)
            fail("%s was indexed in spite of --memory: %s", file, cJSON_PrintUnformatted(index));
    }
    return daemon;
}

struct usage daemon_stop(const struct daemon *daemon) {
    struct usage usage = {daemon->ready_seconds, daemon_bytes(daemon, "VmHWM")};
    kill(daemon->process.pid, SIGTERM);
    process_wait(daemon->process);
    return usage;
}

struct connection daemon_connect(const struct daemon *daemon) {
    return connection_open(socket_await(daemon->socket, daemon->process.pid));
}

const cJSON *daemon_result(const struct daemon *daemon, const char *method) {
    struct connection connection = daemon_connect(daemon);
    const cJSON *reply = cJSON_Parse(connection_call(&connection, call_of(method)));
    connection_close(&connection);
    return cJSON_GetObjectItem(reply, "result");
}

double json_number(const cJSON *object, const char *const *names) {
    const cJSON *found = object;
    for (size_t i = 0; names[i]; i++)
        found = cJSON_GetObjectItem(found, names[i]);
    if (!cJSON_IsNumber(found))
        fail("no number under \"%s\" in %.300s", names[0],
             object ? cJSON_PrintUnformatted(object) : "text that is not JSON");
    return found->valuedouble;
}

double daemon_bytes(const struct daemon *daemon, const char *name) {
    const char *line = strstr(file_text(format("/proc/%d/status", daemon->process.pid)), name);
    if (!line)
        fail("the daemon is gone");
    return strtod(line + strlen(name) + 1, NULL) * 1024;
}

size_t daemon_descriptors(const struct daemon *daemon) {
    glob_t found;
    if (glob(format("/proc/%d/fd/*", daemon->process.pid), GLOB_NOSORT, NULL, &found) != 0)
        fail("the daemon is gone");
    size_t count = found.gl_pathc;
    globfree(&found);
    return count;
}

struct process client_start(const struct daemon *daemon, const char *const *args, const char *in,
                            const char *out) {
    const char *const *command = ARGS(settings.roadq, args[0], "--socket", daemon->socket);
    return process_start(args_join(command, args + 1), in, out, NULL);
}

struct usage client_run(const struct daemon *daemon, const char *const *args, const char *in,
                        const char *out) {
    return process_wait(client_start(daemon, args, in, out));
}

struct usage client_ask(const struct daemon *daemon, const char *method, const char *queries,
                        const char *key) {
    const char *answers = scratch_file("answers");
    struct usage usage = client_run(daemon, ARGS(method), queries, answers);
    answers_match_key(answers, key);
    return usage;
}

struct usage daemon_serve_once(const char *roads, const char *method, const char *queries,
                               const char *key) {
    struct daemon daemon = daemon_start(ARGS(roads));
    struct usage client = client_ask(&daemon, method, queries, key);
    struct usage server = daemon_stop(&daemon);
    return (struct usage){server.seconds + client.seconds, server.bytes + client.bytes};
}
