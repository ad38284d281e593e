#include "server/base/log.h"

#include "protocol/text.h"
#include "server/base/progress.h"

#include <poll.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { EVENT_ROOM = 1024, PREFIX_ROOM = 32 };

static atomic_bool uses_standard_error = true;
static atomic_int file = -1;

void log_direct(bool to_standard_error, int descriptor) {
    uses_standard_error = to_standard_error;
    file = descriptor;
}

/* One write, so that lines from several threads never mix. A full disk, or a pipe that nobody
 * reads, loses the line and holds up nothing. */
static bool write_line(int descriptor, const char *prefix, const char *event) {
    char line[PREFIX_ROOM + EVENT_ROOM + 1];
    int length = snprintf(line, sizeof line, "%s%s\n", prefix, event);
    struct pollfd ready = {.fd = descriptor, .events = POLLOUT};
    return poll(&ready, 1, 0) == 1 && write(descriptor, line, (size_t)length) == length;
}

void log_event(const char *format, ...) {
    char raw[EVENT_ROOM];
    char event[EVENT_ROOM];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(raw, sizeof raw, format, arguments);
    va_end(arguments);
    text_make_printable(event, sizeof event, raw, strlen(raw));
    if (uses_standard_error) {
        progress_clear();
        write_line(STDERR_FILENO, "roadqd: ", event);
    }
    if (file >= 0) {
        char stamp[PREFIX_ROOM];
        struct tm parts;
        time_t now = time(NULL);
        strftime(stamp, sizeof stamp, "%Y-%m-%dT%H:%M:%SZ ", gmtime_r(&now, &parts));
        write_line(file, stamp, event);
    }
}
