#include "tests/support/daemon.h"

#include "tests/support/check.h"
#include "tests/support/files.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

enum { WORDS_MAX = 64, RETRY_MS = 2 };

struct daemon daemon_start_at(const char *socket, const char *const *arguments) {
    const char *words[WORDS_MAX] = {"roadqd", "--socket", socket};
    for (size_t count = 3; *arguments; count++) {
        assert_true(count + 1 < WORDS_MAX);
        words[count] = *arguments++;
    }
    struct daemon daemon = {.process = process_start(words, NULL), .socket = socket};
    for (int waited_ms = 0; !wire_can_connect(socket); waited_ms += RETRY_MS) {
        if (process_has_ended(&daemon.process) || waited_ms > PATIENCE_MS)
            fail_msg("roadqd did not start: %.900s", file_read(daemon.process.err_path, NULL));
        usleep(RETRY_MS * 1000);
    }
    setenv("ROADQ_SOCKET", socket, 1);
    return daemon;
}

struct daemon daemon_start(const char *const *arguments) {
    static unsigned started;
    char name[32];
    snprintf(name, sizeof name, "daemon-%u.sock", started++);
    return daemon_start_at(scratch_path(name), arguments);
}

static void end_by(struct daemon *daemon, int signal_number, int status) {
    assert_int_equal(kill(daemon->process.pid, signal_number), 0);
    assert_run(process_wait(&daemon->process), status, NULL, "");
}

void daemon_stop(struct daemon *daemon) {
    end_by(daemon, SIGTERM, 0);
}

void daemon_kill(struct daemon *daemon) {
    end_by(daemon, SIGKILL, 128 + SIGKILL);
}
