/* A scripted stand-in for the daemon, which can misbehave in ways that the real one does not.
 *
 * It serves one connection at a time, and meets each request line with the next step of its
 * script, which starts again when it runs out. A step is sent as it stands, but for these marks. */
#pragma once

#include <sys/types.h>

#define MOCK_ID "\001"      /* the request's id */
#define MOCK_QUERIES "\002" /* the request's queries, without their brackets */
#define MOCK_CLOSE "\003"   /* hang up here */
#define MOCK_PID "\004"     /* its own pid, which is safe to send SIGHUP */

#define MOCK_RESULT(json) "{\"jsonrpc\":\"2.0\",\"id\":" MOCK_ID ",\"result\":" json "}\n"
#define MOCK_REFUSAL(id, code, message)                                                            \
    "{\"jsonrpc\":\"2.0\",\"id\":" id ",\"error\":{\"code\":" #code ",\"message\":\"" message      \
    "\"}}\n"

/* Answers each query that is one number with that number. */
#define MOCK_ECHO MOCK_RESULT("{\"answers\":[" MOCK_QUERIES "]}")

struct mock {
    pid_t pid;
    const char *socket;
    const char *log; /* a file of the request lines, each written before it is met */
};

/* `script` ends in NULL. The mock is listening on return, and $ROADQ_SOCKET names its socket. */
struct mock mock_start(const char *const *script);
void mock_stop(struct mock *mock);

size_t mock_request_count(const struct mock *mock);
