#include "tests/bench/process.h"

#include "tests/bench/util.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static size_t args_count(const char *const *args) {
    size_t count = 0;
    while (args[count])
        count++;
    return count;
}

const char *const *args_join(const char *const *first, const char *const *second) {
    size_t counts[2] = {args_count(first), args_count(second)};
    const char **joined = allocate(counts[0] + counts[1] + 1, sizeof *joined);
    memcpy(joined, first, counts[0] * sizeof *joined);
    memcpy(joined + counts[0], second, counts[1] * sizeof *joined);
    return joined;
}

struct process process_fork(const char *name) {
    fflush(stdout); /* not every stream: another thread may be waiting in one */
    struct process process = {.name = name, .started = seconds_now()};
    process.pid = fork();
    if (process.pid < 0)
        fail("cannot start %s: %s", name, strerror(errno));
    if (!process.pid)
        prctl(PR_SET_PDEATHSIG, SIGKILL);
    return process;
}

static int open_stream(const char *path, int flags) {
    /* A new file, since ext4 writes a truncated one to the disk as soon as it is closed. */
    if (path && (flags & O_CREAT))
        unlink(path);
    int stream = open(path ? path : "/dev/null", flags | O_CLOEXEC, 0600);
    if (stream < 0)
        fail("cannot open %s: %s", path, strerror(errno));
    return stream;
}

struct process process_start(const char *const *args, const char *in, const char *out,
                             const char *errors) {
    int streams[3] = {open_stream(in, O_RDONLY), open_stream(out, O_WRONLY | O_CREAT),
                      errors ? open_stream(errors, O_WRONLY | O_CREAT) : -1};
    int count = errors ? 3 : 2;
    struct process process = process_fork(args[0]);
    if (!process.pid) {
        for (int i = 0; i < count; i++)
            dup2(streams[i], i);
        execvp(args[0], (char *const *)args);
        fail("cannot run %s: %s", args[0], strerror(errno));
    }
    for (int i = 0; i < count; i++)
        close(streams[i]);
    return process;
}

struct usage process_wait(struct process process) {
    int status;
    struct rusage resources;
    if (wait4(process.pid, &status, 0, &resources) < 0)
        fail("cannot wait for %s: %s", process.name, strerror(errno));
    double seconds = seconds_now() - process.started;
    if (WIFSIGNALED(status))
        fail("%s ended by a signal: %s", process.name, strsignal(WTERMSIG(status)));
    if (WEXITSTATUS(status))
        fail("%s ended with status %d", process.name, WEXITSTATUS(status));
    return (struct usage){seconds, (double)resources.ru_maxrss * 1024};
}

struct usage process_run(const char *const *args, const char *in, const char *out) {
    return process_wait(process_start(args, in, out, NULL));
}
