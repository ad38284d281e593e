/* Dealings with whoever started the daemon: a shell that waits for --detach, or systemd.
 *
 * systemd's two protocols are a few lines each, and its library would slow every --solve by
 * loading. */
#pragma once

#include "server/base/error.h"

/* Its descriptors last until the process exits. */
struct supervisor {
    int ready_pipe; /* to the waiting parent; -1 without one */
    int log_file;   /* -1 without one */
    const char *log_path;
};

/* Before anything is opened. It fills any closed standard stream, so that no socket takes its
 * number, and raises the limit of open files as far as it may. */
void supervisor_init(struct supervisor *supervisor);

/* The listening socket that was passed by activation, or -1. False if something else was. */
bool supervisor_inherited_socket(int *descriptor, struct error *error);

/* Starts logging to `path`, which must last, beside standard error. A new file gets mode 0600.
 * Called again, it opens the path anew, for log rotation. */
bool supervisor_open_log(struct supervisor *supervisor, const char *path, struct error *error);

/* Before any thread starts. Only the child returns; the parent exits 0 once the child is ready,
 * or 1 if it ends before that. */
bool supervisor_detach(struct supervisor *supervisor, struct error *error);

/* The socket accepts. From here the log goes to its file alone, if it has one, and a detached
 * daemon lets go of its terminal and its standard streams. */
void supervisor_ready(struct supervisor *supervisor);

/* Sends systemd a line such as "STOPPING=1", if it listens. */
void supervisor_notify(const char *state);
