#include "server/daemon/socket_file.h"

#include "protocol/socket_path.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define SOCKET_TYPE (SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC)

static bool refuse(const struct socket_file *file, const char *cause, struct error *error) {
    return error_set(error, "cannot listen on %s: %s; choose another path with --socket",
                     file->address.sun_path, cause);
}

static const char *folder_of(const struct socket_file *file, struct sockaddr_un *copy) {
    *copy = file->address;
    return dirname(copy->sun_path);
}

/* True if nothing is at the path but, perhaps, a socket on which nobody listens. */
static bool is_free(const struct socket_file *file, struct error *error) {
    struct stat status;
    if (lstat(file->address.sun_path, &status) != 0)
        return errno == ENOENT || refuse(file, strerror(errno), error);
    if (!S_ISSOCK(status.st_mode))
        return refuse(file, "a file that is not a socket is there", error);
    int probe = socket(AF_UNIX, SOCKET_TYPE, 0);
    if (probe < 0)
        return refuse(file, strerror(errno), error);
    int failure =
        connect(probe, (const struct sockaddr *)&file->address, sizeof file->address) ? errno : 0;
    close(probe);
    if (failure == 0 || failure == EAGAIN)
        return error_set(error,
                         "a daemon is already listening on %s; end it with roadq stop, or choose "
                         "another path with --socket",
                         file->address.sun_path);
    return failure == ECONNREFUSED || failure == ENOENT || refuse(file, strerror(failure), error);
}

bool socket_file_choose(struct socket_file *file, const char *path, struct error *error) {
    *file = (struct socket_file){0};
    if (!socket_path_resolve(path, true, &file->address, error->message, sizeof error->message))
        return false;
    struct sockaddr_un copy;
    if (!is_free(file, error))
        return false;
    return access(folder_of(file, &copy), W_OK | X_OK) == 0 ||
           refuse(file, errno == ENOENT ? "its folder does not exist" : strerror(errno), error);
}

/* Two daemons that start together would each take the other's socket, not yet listening, for a
 * stale one. A lock that anyone else keeps on the folder is waited for only briefly. */
static int lock_folder(const struct socket_file *file) {
    struct sockaddr_un copy;
    int folder = open(folder_of(file, &copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    for (int tries = 0; folder >= 0 && tries < 1000; tries++) {
        if (flock(folder, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
            break;
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    }
    return folder;
}

/* Linux gives the new file the descriptor's mode less the umask; chmod then adds what that took. */
static bool bind_and_listen(struct socket_file *file, int descriptor, mode_t mode) {
    const char *path = file->address.sun_path;
    struct stat status;
    if (descriptor < 0 || (unlink(path) != 0 && errno != ENOENT) || fchmod(descriptor, mode) != 0 ||
        bind(descriptor, (const struct sockaddr *)&file->address, sizeof file->address) != 0 ||
        lstat(path, &status) != 0)
        return false;
    file->is_ours = true;
    file->device = status.st_dev;
    file->inode = status.st_ino;
    return ((status.st_mode & 0777) == mode || chmod(path, mode) == 0) &&
           listen(descriptor, SOMAXCONN) == 0;
}

int socket_file_listen(struct socket_file *file, mode_t mode, struct error *error) {
    int folder = lock_folder(file);
    bool may_bind = is_free(file, error);
    int descriptor = socket(AF_UNIX, SOCKET_TYPE, 0);
    bool is_listening = may_bind && (bind_and_listen(file, descriptor, mode) ||
                                     refuse(file, strerror(errno), error));
    if (folder >= 0)
        close(folder);
    if (is_listening)
        return descriptor;
    socket_file_remove(file);
    if (descriptor >= 0)
        close(descriptor);
    return -1;
}

void socket_file_remove(struct socket_file *file) {
    struct stat status;
    if (file->is_ours && lstat(file->address.sun_path, &status) == 0 &&
        status.st_dev == file->device && status.st_ino == file->inode)
        unlink(file->address.sun_path);
    file->is_ours = false;
}
