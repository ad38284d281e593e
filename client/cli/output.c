#include "client/cli/output.h"

#include "protocol/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

enum { PROGRESS_INTERVAL_MS = 200, FORMATTED_MAX = 4096 };

static bool on_terminal;
static bool progress_showing;
static int64_t progress_due;

void output_begin(void) {
    /* A socket must not get the number of a closed stream. Its stand-in fails as it would have. */
    for (int stream = 0; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0 &&
            open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0)
            _exit(STATUS_FAILED);
    static char complaints[16384];
    setvbuf(stderr, complaints, _IOFBF, sizeof complaints);
    on_terminal = isatty(STDERR_FILENO);
    progress_due = clock_now_ns() + PROGRESS_INTERVAL_MS * NS_PER_MS;
}

static void progress_clear(void) {
    if (progress_showing)
        fputs("\r\033[K", stderr);
    progress_showing = false;
}

bool progress_is_due(void) {
    return on_terminal && clock_now_ns() >= progress_due;
}

void progress_tell(const char *format, ...) {
    progress_clear();
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fflush(stderr);
    progress_showing = true;
    progress_due = clock_now_ns() + PROGRESS_INTERVAL_MS * NS_PER_MS;
}

void output_end(void) {
    progress_clear();
    fflush(stderr);
}

void output_write(const char *bytes, size_t length) {
    if (progress_showing && isatty(STDOUT_FILENO))
        progress_clear();
    fflush(stderr);
    while (length > 0) {
        ssize_t count = write(STDOUT_FILENO, bytes, length);
        if (count >= 0) {
            bytes += count;
            length -= (size_t)count;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = STDOUT_FILENO, .events = POLLOUT}, 1, -1);
        } else if (errno == EPIPE) {
            _exit(STATUS_FAILED); /* SIGPIPE is ignored; be as quiet as it would have been */
        } else if (errno != EINTR) {
            die(STATUS_FAILED, "cannot write the output: %s", strerror(errno));
        }
    }
}

void output_flush(struct buffer *buffer) {
    require_memory(buffer);
    output_write(buffer->bytes, buffer->length);
    buffer->length = 0;
}

void output_format(const char *format, ...) {
    char text[FORMATTED_MAX];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    output_write(text, strlen(text));
}

__attribute__((format(printf, 1, 0))) static void say(const char *format, va_list arguments) {
    progress_clear();
    fputs("roadq: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
}

void complain(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
}

void die(enum exit_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
    fflush(stderr);
    _exit((int)status);
}

void require_memory(const struct buffer *buffer) {
    if (buffer->failed)
        die(STATUS_FAILED, "out of memory");
}

char *require_room(struct buffer *buffer, size_t count) {
    char *room = buffer_room(buffer, count);
    if (!room)
        die(STATUS_FAILED, "out of memory");
    return room;
}
