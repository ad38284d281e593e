/* The socket's place in the file system. libuv would cut a long path short and unlink a
 * successor's socket, so the daemon binds and removes it itself. */
#pragma once

#include "server/base/error.h"

#include <sys/types.h>
#include <sys/un.h>

struct socket_file {
    struct sockaddr_un address;
    bool is_ours;
    dev_t device;
    ino_t inode;
};

/* Settles the path, which is NULL for the default, and sees that it could be taken now, so that a
 * long load is not wasted. Nothing is created but the private default folder. */
bool socket_file_choose(struct socket_file *file, const char *path, struct error *error);

/* Replaces a stale socket, and returns a listening descriptor that never had more rights than
 * `mode`; or -1. */
int socket_file_listen(struct socket_file *file, mode_t mode, struct error *error);

/* Unless another daemon's has taken its place. */
void socket_file_remove(struct socket_file *file);
