#include "server/daemon/supervisor.h"

#include "protocol/codes.h"
#include "protocol/number.h"
#include "server/base/log.h"

#include <errno.h>
#include <fcntl.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

enum { FIRST_INHERITED_DESCRIPTOR = 3 };

void supervisor_init(struct supervisor *supervisor) {
    *supervisor = (struct supervisor){.ready_pipe = -1, .log_file = -1};
    int null;
    do
        null = open("/dev/null", O_RDWR);
    while (null >= 0 && null <= STDERR_FILENO);
    if (null >= 0)
        close(null);
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
}

static int64_t number_in_environment(const char *name) {
    const char *text = getenv(name);
    int64_t value;
    return text && number_parse_plain(text, strlen(text), &value) ? value : 0;
}

static int socket_option(int descriptor, int name) {
    int value = -1;
    getsockopt(descriptor, SOL_SOCKET, name, &value, &(socklen_t){sizeof value});
    return value;
}

bool supervisor_inherited_socket(int *descriptor, struct error *error) {
    int64_t count = number_in_environment("LISTEN_FDS");
    *descriptor = -1;
    if (number_in_environment("LISTEN_PID") != getpid() || count == 0)
        return true;
    *descriptor = FIRST_INHERITED_DESCRIPTOR;
    return (count == 1 && socket_option(*descriptor, SO_TYPE) == SOCK_STREAM &&
            socket_option(*descriptor, SO_ACCEPTCONN) == 1) ||
           error_set(error, "socket activation must pass one listening stream socket; give the "
                            "unit one ListenStream= and no Accept=yes");
}

/* Whoever can write to the folder could otherwise aim the log at a file of the daemon's user. */
static const char *why_unsafe(int file) {
    struct stat status;
    if (file < 0 || fstat(file, &status) != 0)
        return errno == ELOOP ? "it is a symbolic link" : strerror(errno);
    if (S_ISCHR(status.st_mode))
        return NULL;
    if (status.st_nlink > 1)
        return "it is a hard link";
    return status.st_uid == geteuid() ? NULL : "another user owns it";
}

bool supervisor_open_log(struct supervisor *supervisor, const char *path, struct error *error) {
    int file = open(
        path, O_WRONLY | O_APPEND | O_CREAT | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC, 0600);
    const char *fault = why_unsafe(file);
    if (!fault && supervisor->log_file < 0) {
        supervisor->log_file = file;
        supervisor->log_path = path;
        log_direct(true, file);
        return true;
    }
    if (!fault)
        dup3(file, supervisor->log_file, O_CLOEXEC);
    if (file >= 0)
        close(file);
    return !fault ||
           error_set(error, "cannot log to %s: %s; remove it, or name another file with --log",
                     path, fault);
}

static _Noreturn void wait_for_child(pid_t child, int ready_pipe) {
    char byte;
    int status = 0;
    if (read(ready_pipe, &byte, 1) == 1)
        _exit(STATUS_OK);
    waitpid(child, &status, 0);
    if (WIFSIGNALED(status))
        log_event("the daemon was ended while loading: %s", strsignal(WTERMSIG(status)));
    _exit(STATUS_FAILED);
}

bool supervisor_detach(struct supervisor *supervisor, struct error *error) {
    int ends[2];
    pid_t child = pipe2(ends, O_CLOEXEC) == 0 ? fork() : -1;
    if (child < 0)
        return error_set(error, "cannot detach: %s", strerror(errno));
    close(ends[child == 0 ? 0 : 1]);
    if (child > 0)
        wait_for_child(child, ends[0]);
    supervisor->ready_pipe = ends[1];
    return true;
}

void supervisor_ready(struct supervisor *supervisor) {
    log_direct(supervisor->log_file < 0, supervisor->log_file);
    supervisor_notify("READY=1");
    if (supervisor->ready_pipe < 0)
        return;
    /* Only now, so that Ctrl-C during the load reaches the child too. */
    setsid();
    int null = open("/dev/null", O_RDWR);
    for (int stream = 0; null >= 0 && stream <= STDERR_FILENO; stream++)
        dup2(null, stream);
    if (null >= 0)
        close(null);
    if (write(supervisor->ready_pipe, "", 1) != 1)
        log_event("the command that started the daemon has gone; serving all the same");
    close(supervisor->ready_pipe);
    supervisor->ready_pipe = -1;
}

void supervisor_notify(const char *state) {
    const char *path = getenv("NOTIFY_SOCKET");
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    size_t length = path ? strlen(path) : 0;
    if (length == 0 || length >= sizeof address.sun_path)
        return;
    memcpy(address.sun_path, path, length + 1);
    if (path[0] == '@')
        address.sun_path[0] = '\0';
    int sender = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (sender < 0)
        return;
    sendto(sender, state, strlen(state), MSG_NOSIGNAL, (const struct sockaddr *)&address,
           (socklen_t)(offsetof(struct sockaddr_un, sun_path) + length));
    close(sender);
}
