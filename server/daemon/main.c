#include "server/base/log.h"
#include "server/base/machine.h"
#include "server/base/parallel.h"
#include "server/daemon/daemon.h"
#include "server/daemon/solve.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static enum exit_status print(const char *text) {
    if (fputs(text, stdout) >= 0 && fflush(stdout) == 0)
        return STATUS_OK;
    log_event("cannot write to standard output: %s", strerror(errno));
    return STATUS_FAILED;
}

static enum exit_status run(const struct options *options) {
    if (options->action == ACTION_HELP)
        return print(help_text);
    if (options->action == ACTION_VERSION)
        return print("roadqd " ROADQ_VERSION "\n");
    if (options->threads > 0)
        parallel_set_threads(options->threads);
    memory_set_budget(options->memory > 0 ? options->memory : machine_memory("") / 2);
    struct error error;
    if (options->action == ACTION_SOLVE ? solve(options->sources, &error)
                                        : daemon_run(options, &error))
        return STATUS_OK;
    log_event("%s", error.message);
    return STATUS_FAILED;
}

int main(int argc, char **argv) {
    struct options options;
    struct error error;
    enum exit_status status = STATUS_USAGE;
    if (options_parse(&options, argc, argv, &error))
        status = run(&options);
    else
        log_event("%s (see roadqd --help)", error.message);
    options_finish(&options);
    return (int)status;
}
