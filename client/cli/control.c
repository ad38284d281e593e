/* reload and stop: signal the daemon, and wait for the outcome. */
#include "client/cli/output.h"
#include "client/cli/session.h"
#include "client/lib/walk.h"
#include "protocol/clock.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { PAUSE_MS_MAX = 20 };

struct target {
    struct session *session;
    pid_t pid;
    int handle; /* a pidfd, which outlives the reuse of a pid; -1 where the kernel gives none */
    int64_t signalled;
};

/* `info` may name a process of another container or machine, and the socket's listener may be
 * systemd. The kernel's word on who wrote the reply settles it. */
static struct json_span ask_info(struct target *target) {
    const struct connection *connection = &target->session->connection;
    struct json_span info = session_ask(target->session, "info", 0, "");
    if (connection->sender <= 0 || walk_integer(info, "pid", 0) != connection->sender)
        die(STATUS_FAILED,
            "the daemon at %s is behind a proxy or in another container, so it cannot be "
            "signalled from here; run this command where it runs",
            connection->address.sun_path);
    if (target->pid && target->pid != connection->sender)
        die(STATUS_FAILED, "another daemon has taken over %s", connection->address.sun_path);
    target->pid = connection->sender;
    return info;
}

/* Returns the daemon's `info` from just before the signal. */
static struct json_span signal_daemon(struct target *target, int signal_number) {
    target->session->connection.names_sender = true;
    ask_info(target);
    target->handle = (int)syscall(SYS_pidfd_open, target->pid, 0);
    struct json_span info = ask_info(target); /* it still answers, so the handle is its own */
    if ((target->handle >= 0
             ? syscall(SYS_pidfd_send_signal, target->handle, signal_number, NULL, 0)
             : kill(target->pid, signal_number)) != 0)
        die(STATUS_FAILED, "cannot signal the daemon, process %d: %s%s", (int)target->pid,
            strerror(errno), errno == EPERM ? "; run this as its user, or use systemctl" : "");
    target->signalled = clock_now_ns();
    return info;
}

/* Sleeps a little, and tells whether the handle says that the daemon has ended. A reload may
 * rightly take minutes, so only an explicit --timeout limits the wait. */
static bool pause_for(const struct target *target, const char *activity) {
    int64_t waited_ms = (clock_now_ns() - target->signalled) / NS_PER_MS;
    int limit_ms = target->session->connection.timeout_ms;
    if (target->session->options->given[OPTION_TIMEOUT] && limit_ms >= 0 && waited_ms > limit_ms)
        die(STATUS_FAILED, "the daemon is still %s; to wait longer, raise --timeout", activity);
    if (progress_is_due())
        progress_tell("%s for %d s", activity, (int)(waited_ms / 1000));
    int pause_ms = waited_ms / 16 < PAUSE_MS_MAX ? (int)(waited_ms / 16) + 1 : PAUSE_MS_MAX;
    return poll(&(struct pollfd){.fd = target->handle, .events = POLLIN}, 1, pause_ms) > 0;
}

static int64_t reloads_ended(struct json_span info) {
    int64_t sum;
    if (__builtin_add_overflow(walk_integer(info, "generation", 0),
                               walk_integer(info, "reloads_failed", 0), &sum) ||
        sum < 0)
        die_of_odd_reply(info);
    return sum;
}

enum exit_status reload_run(struct session *session) {
    struct target target = {.session = session};
    struct json_span info = signal_daemon(&target, SIGHUP);
    /* A reload under way may have read the files too early. Ours is the one that follows it. */
    int64_t awaited = json_span_is(walk_member(info, "reloading"), "true") ? 2 : 1;
    for (int64_t before = reloads_ended(info); reloads_ended(info) - before < awaited;) {
        if (pause_for(&target, "reloading"))
            die(STATUS_NO_DAEMON, "the daemon ended before it had reloaded; see its log");
        info = ask_info(&target);
    }
    struct json_span error = walk_member(info, "reload_error");
    if (error.text && !json_span_is(error, "null"))
        die(STATUS_FAILED, "the reload failed, and the old graphs go on serving: %s",
            reply_text(error).text);
    return STATUS_OK;
}

/* A process that has ended can still be signalled until its parent collects it. */
static bool has_ended(pid_t pid) {
    char text[256];
    snprintf(text, sizeof text, "/proc/%d/stat", (int)pid);
    FILE *file = fopen(text, "re");
    const char *name_end = file && fgets(text, sizeof text, file) ? strrchr(text, ')') : NULL;
    if (file)
        fclose(file);
    return name_end ? strncmp(name_end, ") Z", 3) == 0 : kill(pid, 0) != 0;
}

enum exit_status stop_run(struct session *session) {
    struct target target = {.session = session};
    signal_daemon(&target, SIGTERM);
    connection_abandon(&session->connection);
    while (!pause_for(&target, "stopping"))
        if (target.handle < 0 && has_ended(target.pid))
            break;
    return STATUS_OK;
}
