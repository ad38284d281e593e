#include "tests/support/process.h"

#include "tests/support/check.h"
#include "tests/support/files.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { RUNNING_MAX = 256, STATUS_CANNOT_RUN = 127, STATUS_SIGNALLED = 128 };

/* A failed assertion skips a test's own clean-up, so the groups still running are kept here. */
static pid_t running[RUNNING_MAX];
static pid_t parent;

static void kill_running(void) {
    for (size_t i = 0; i < RUNNING_MAX && getpid() == parent; i++)
        if (running[i])
            kill(-running[i], SIGKILL);
}

static void replace_running(pid_t old, pid_t new) {
    size_t i = 0;
    while (i < RUNNING_MAX && running[i] != old)
        i++;
    assert_true(i < RUNNING_MAX);
    running[i] = new;
}

static void set_environment(const char *const *environment) {
    char *path;
    const char *inherited = getenv("PATH");
    if (asprintf(&path, "PATH=%s:%s:%s", build_path("client"), build_path("server/daemon"),
                 inherited ? inherited : "/usr/bin:/bin") < 0)
        _exit(STATUS_CANNOT_RUN);
    putenv(path);
    /* bash warns of a locale that is not installed, and other programs sort and speak by it. */
    setenv("LC_ALL", "C.UTF-8", 1);
    /* Where a service runs the tests, its manager must not hear that a daemon is stopping. */
    unsetenv("NOTIFY_SOCKET");
    for (; environment && *environment; environment++)
        putenv((char *)*environment); /* glibc unsets a name that has no value */
}

static _Noreturn void become(const char *const *words, const char *const *environment,
                             const int streams[3]) {
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    signal(SIGPIPE, SIG_DFL);
    for (int i = 0; i < 3; i++)
        dup2(streams[i], i);
    set_environment(environment);
    if (getppid() == parent && chdir(source_path(".")) == 0)
        execvp(words[0], (char *const *)words);
    perror(words[0]);
    _exit(STATUS_CANNOT_RUN);
}

/* Takes over `input`. */
static struct process start(const char *const *words, const char *const *environment, int input) {
    static unsigned started;
    char name[32];
    snprintf(name, sizeof name, ".err-%u", started++);
    struct process process = {.input.descriptor = -1, .err_path = scratch_path(name)};
    if (!parent) {
        parent = getpid();
        atexit(kill_running);
    }
    int output[2];
    assert_int_equal(pipe2(output, O_CLOEXEC), 0);
    int streams[3] = {input, output[1],
                      open(process.err_path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600)};
    assert_true(streams[0] >= 0 && streams[2] >= 0);
    process.pid = fork();
    assert_true(process.pid >= 0);
    if (process.pid == 0)
        become(words, environment, streams);
    replace_running(0, process.pid);
    for (int i = 0; i < 3; i++)
        close(streams[i]);
    process.output.descriptor = output[0];
    return process;
}

struct process process_start(const char *const *words, const char *const *environment) {
    int input[2];
    assert_int_equal(pipe2(input, O_CLOEXEC), 0);
    struct process process = start(words, environment, input[0]);
    process.input.descriptor = input[1];
    return process;
}

bool process_has_ended(const struct process *process) {
    siginfo_t ended = {0};
    assert_int_equal(waitid(P_PID, (id_t)process->pid, &ended, WEXITED | WNOHANG | WNOWAIT), 0);
    return ended.si_pid != 0;
}

struct run process_wait(struct process *process) {
    struct run run = {0};
    wire_close(&process->input);
    run.out =
        process->output.descriptor < 0 ? strdup("") : wire_rest(&process->output, &run.out_length);
    wire_close(&process->output);
    for (int waited_ms = 0; !process_has_ended(process); waited_ms++) {
        assert_true(waited_ms < PATIENCE_MS);
        usleep(1000);
    }
    int status;
    assert_int_equal(waitpid(process->pid, &status, 0), process->pid);
    replace_running(process->pid, 0);
    run.status = WIFEXITED(status) ? WEXITSTATUS(status) : STATUS_SIGNALLED + WTERMSIG(status);
    run.err = file_read(process->err_path, NULL);
    /* A sanitizer exits with 1, which many tests expect for another reason. */
    if (strstr(run.err, "Sanitizer") || strstr(run.err, "runtime error:")) {
        fputs(run.err, stderr);
        fail_msg("a sanitizer reported the above");
    }
    return run;
}

struct run run_program(const char *const *words, const char *input,
                       const char *const *environment) {
    const char *path = input ? scratch_write(".input", input) : "/dev/null";
    struct process process = start(words, environment, open(path, O_RDONLY | O_CLOEXEC));
    return process_wait(&process);
}

struct run run_shell(const char *input, const char *format, ...) {
    char *line;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&line, format, arguments);
    va_end(arguments);
    assert_true(length >= 0);
    struct run run = run_program(WORDS("bash", "-o", "pipefail", "-c", line), input, NULL);
    free(line);
    return run;
}

void run_finish(struct run *run) {
    free(run->out);
    free(run->err);
    *run = (struct run){0};
}

void run_check(struct run run, int status, const char *out, const char *err_part, const char *file,
               int line) {
    bool right = run.status == status && (!out || strcmp(run.out, out) == 0) &&
                 (err_part ? strstr(run.err, err_part) != NULL : !*run.err);
    if (!right)
        fprintf(stderr,
                "status %d, expected %d\n-- output:\n%.2000s\n-- expected:\n%.2000s\n"
                "-- errors:\n%.2000s\n-- expected:\n%s\n",
                run.status, status, run.out, out ? out : "(any)", run.err,
                err_part ? err_part : "(none)");
    run_finish(&run);
    if (!right)
        _fail(file, line);
}
