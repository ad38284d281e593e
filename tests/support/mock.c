#include "tests/support/mock.h"

#include "tests/support/check.h"
#include "tests/support/files.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

/* False to hang up. The client puts its queries last, so they end at the last bracket. */
static bool play(const char *step, const char *request, FILE *out) {
    const char *id = strstr(request, "\"id\":");
    const char *queries = strstr(request, "\"queries\":[");
    for (; *step && *step != *MOCK_CLOSE; step++) {
        if (*step == *MOCK_ID && id) {
            const char *start = strchr(id, ':') + 1;
            fwrite(start, 1, strcspn(start, ",}"), out);
        } else if (*step == *MOCK_QUERIES && queries) {
            const char *start = strchr(queries, '[') + 1;
            fwrite(start, 1, (size_t)(strrchr(start, ']') - start), out);
        } else if (*step == *MOCK_PID) {
            fprintf(out, "%d", (int)getpid());
        } else {
            fputc(*step, out);
        }
    }
    return fflush(out) == 0 && !*step;
}

static _Noreturn void serve(int listener, const char *const *script, FILE *log) {
    const char *const *step = script;
    char *line = NULL;
    size_t room = 0;
    signal(SIGPIPE, SIG_IGN);
    signal(SIGHUP, SIG_IGN);
    for (int client; (client = accept4(listener, NULL, NULL, SOCK_CLOEXEC)) >= 0;) {
        FILE *in = fdopen(client, "r");
        FILE *out = fdopen(fcntl(client, F_DUPFD_CLOEXEC, 0), "w");
        if (!in || !out)
            break;
        ssize_t length;
        for (bool open = true; open && (length = getline(&line, &room, in)) > 0;) {
            if (length == 1 || line[length - 1] != '\n')
                continue;
            fputs(line, log);
            fflush(log);
            open = play(*step, line, out);
            step = step[1] ? step + 1 : script;
        }
        fclose(in);
        fclose(out);
    }
    _exit(1);
}

struct mock mock_start(const char *const *script) {
    struct mock mock = {.socket = scratch_path("mock.sock"), .log = scratch_path("mock.log")};
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    stpcpy(address.sun_path, mock.socket);
    unlink(mock.socket);
    int listener = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    assert_int_equal(bind(listener, (struct sockaddr *)&address, sizeof address), 0);
    assert_int_equal(listen(listener, SOMAXCONN), 0);
    FILE *log = fopen(mock.log, "we");
    assert_non_null(log);
    mock.pid = fork();
    assert_true(mock.pid >= 0);
    if (mock.pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        serve(listener, script, log);
    }
    fclose(log);
    close(listener);
    setenv("ROADQ_SOCKET", mock.socket, 1);
    return mock;
}

void mock_stop(struct mock *mock) {
    int status;
    assert_int_equal(kill(mock->pid, SIGKILL), 0);
    assert_int_equal(waitpid(mock->pid, &status, 0), mock->pid);
    assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
    unlink(mock->socket);
}

size_t mock_request_count(const struct mock *mock) {
    char *requests = file_read(mock->log, NULL);
    size_t count = 0;
    for (const char *at = requests; (at = strchr(at, '\n')); at++)
        count++;
    free(requests);
    return count;
}
