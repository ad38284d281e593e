/* Where the daemon's socket is. Both programs decide it here, so that they agree. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <sys/un.h>

/* Fills `address` from `given`, else $ROADQ_SOCKET, else $XDG_RUNTIME_DIR/roadq.sock, else
 * roadq.sock in a private folder under the temporary directory, which `create_folder` makes if it
 * is missing. False, with the cause and the remedy in `message`, if the path is empty or too long
 * or the private folder is not the user's alone. */
bool socket_path_resolve(const char *given, bool create_folder, struct sockaddr_un *address,
                         char *message, size_t message_room);
