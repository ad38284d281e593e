#include "protocol/socket_path.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *environment(const char *name) {
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

/* Anyone can make a folder of this name first, and would then stand between the two programs. */
static bool check_private_folder(const char *folder, bool create, char *message, size_t room) {
    struct stat status;
    const char *fault = NULL;
    if (create && mkdir(folder, 0700) != 0 && errno != EEXIST)
        fault = strerror(errno);
    else if (lstat(folder, &status) != 0)
        fault = errno == ENOENT ? NULL : strerror(errno);
    else if (!S_ISDIR(status.st_mode))
        fault = "it is a link or a file, not a folder";
    else if (status.st_uid != geteuid())
        fault = "another user owns it";
    else if (status.st_mode & (S_IWGRP | S_IWOTH))
        fault = "other users may write to it";
    if (fault)
        snprintf(message, room,
                 "cannot use %s for the socket: %s; remove it, or name a socket with --socket or "
                 "ROADQ_SOCKET",
                 folder, fault);
    return !fault;
}

bool socket_path_resolve(const char *given, bool create_folder, struct sockaddr_un *address,
                         char *message, size_t message_room) {
    char private_folder[PATH_MAX];
    const char *path = given ? given : environment("ROADQ_SOCKET");
    const char *name = path ? "" : "/roadq.sock";
    if (!path)
        path = environment("XDG_RUNTIME_DIR");
    if (!path) {
        const char *temporary = environment("TMPDIR");
        snprintf(private_folder, sizeof private_folder, "%s/roadq-%u",
                 temporary ? temporary : "/tmp", (unsigned)geteuid());
        if (!check_private_folder(private_folder, create_folder, message, message_room))
            return false;
        path = private_folder;
    }
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    size_t length = strlen(path) + strlen(name);
    if (length == 0) {
        snprintf(message, message_room, "the socket's path is empty; give one with --socket");
        return false;
    }
    if (length >= sizeof address->sun_path) {
        snprintf(message, message_room,
                 "the socket's path is too long (%zu bytes, at most %zu); give a shorter one with "
                 "--socket: %s%s",
                 length, sizeof address->sun_path - 1, path, name);
        return false;
    }
    stpcpy(stpcpy(address->sun_path, path), name);
    return true;
}
