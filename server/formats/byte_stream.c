#include "server/formats/byte_stream.h"

#include "server/base/macros.h"
#include "server/base/memory.h"
#include "server/formats/input_limits.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { WAITING_ROOM = 64 * 1024, GZIP_ONLY = 16 };

/* Reads until `room` is full or the descriptor ends. */
static bool take(struct byte_stream *stream, void *out, size_t room, size_t *count,
                 struct error *error) {
    *count = 0;
    while (*count < room && !stream->drained) {
        ssize_t got = read(stream->descriptor, (char *)out + *count, room - *count);
        if (got >= 0) {
            *count += (size_t)got;
            stream->drained = got == 0;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = stream->descriptor, .events = POLLIN}, 1, -1);
        } else if (errno != EINTR) {
            return error_set(error, "cannot be read: %s", strerror(errno));
        }
    }
    stream->taken += *count;
    return true;
}

static bool refill(struct byte_stream *stream, struct error *error) {
    size_t count;
    if (!take(stream, stream->waiting, WAITING_ROOM, &count, error))
        return false;
    stream->inflater.next_in = stream->waiting;
    stream->inflater.avail_in = (uInt)count;
    return true;
}

static void *zlib_alloc(void *unused, uInt count, uInt size) {
    (void)unused;
    return memory_alloc(MEMORY_GRAPH, count, size);
}

static void zlib_free(void *unused, void *block) {
    (void)unused;
    memory_free(block);
}

bool byte_stream_open(struct byte_stream *stream, const char *path, struct error *error) {
    *stream = (struct byte_stream){.inflater = {.zalloc = zlib_alloc, .zfree = zlib_free}};
    bool named = strcmp(path, "-") != 0;
    stream->descriptor = named ? open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY) : STDIN_FILENO;
    stream->owns_descriptor = named && stream->descriptor >= 0;
    struct stat status;
    if (stream->descriptor < 0 || fstat(stream->descriptor, &status) != 0)
        return error_set(error, "cannot be opened: %s", strerror(errno));
    if (S_ISDIR(status.st_mode))
        return error_set(error, "this is a folder; name a file in it, such as link.csv");
    stream->size = S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
    stream->waiting = memory_alloc(MEMORY_GRAPH, WAITING_ROOM, 1);
    if (!stream->waiting)
        return error_out_of_memory(error);
    if (!refill(stream, error))
        return false;
    if (stream->taken < 2 || memcmp(stream->waiting, "\x1f\x8b", 2) != 0)
        return true;
    stream->gzipped = inflateInit2(&stream->inflater, GZIP_ONLY + MAX_WBITS) == Z_OK;
    return stream->gzipped || error_out_of_memory(error);
}

static bool copy(struct byte_stream *stream, char *out, size_t room, size_t *count,
                 struct error *error) {
    size_t waiting = MIN(room, stream->inflater.avail_in);
    memcpy(out, stream->inflater.next_in, waiting);
    stream->inflater.next_in += waiting;
    stream->inflater.avail_in -= (uInt)waiting;
    bool ok = take(stream, out + waiting, room - waiting, count, error);
    *count += waiting;
    return ok;
}

/* Fills the inflater's output. A fault stays in the stream, so the next call meets it again. */
static bool unpack(struct byte_stream *stream, struct error *error) {
    z_stream *inflater = &stream->inflater;
    while (inflater->avail_out > 0) {
        if (inflater->avail_in == 0 && !refill(stream, error))
            return false;
        if (!stream->inside_member) {
            if (inflater->avail_in == 0)
                return true;
            if (*inflater->next_in == 0) { /* padding, as tapes and some uploaders add */
                inflater->next_in++;
                inflater->avail_in--;
                continue;
            }
            inflateReset(inflater);
        }
        int status = inflate(inflater, Z_NO_FLUSH);
        stream->inside_member = status != Z_STREAM_END;
        if (status == Z_MEM_ERROR)
            return error_out_of_memory(error);
        if (status == Z_BUF_ERROR)
            return error_set(error, "the gzip stream is cut short; copy or download it again");
        if (status != Z_OK && status != Z_STREAM_END)
            return error_set(error, "the gzip stream is damaged (%s); copy or download it again",
                             inflater->msg ? inflater->msg : "no cause given");
    }
    return true;
}

static bool within_limits(const struct byte_stream *stream, struct error *error) {
    if (MAX(MAX(stream->size, stream->taken), stream->given) > INPUT_FILE_MAX)
        return error_set(error,
                         "the file passes the limit of %" PRIu64 " GiB; export fewer columns",
                         INPUT_FILE_MAX / INPUT_GIB);
    if (stream->given > INPUT_GZIP_ALLOWANCE &&
        stream->given / INPUT_GZIP_RATIO_MAX > stream->taken)
        return error_set(error,
                         "the file unpacks to over %d times its size, which passes the limit; if "
                         "it really holds roads, unpack it with gunzip first",
                         INPUT_GZIP_RATIO_MAX);
    return true;
}

bool byte_stream_read(struct byte_stream *stream, char *out, size_t room, size_t *count,
                      struct error *error) {
    if (!within_limits(stream, error))
        return false;
    bool ok;
    if (stream->gzipped) {
        stream->inflater.next_out = (Bytef *)out;
        stream->inflater.avail_out = (uInt)MIN(room, INPUT_GIB);
        ok = unpack(stream, error);
        *count = (size_t)((char *)stream->inflater.next_out - out);
        /* What came before a fault goes first, so that the reader can name the line. */
        ok |= *count > 0 && stream->inside_member;
    } else {
        ok = copy(stream, out, room, count, error);
    }
    stream->given += *count;
    return ok;
}

void byte_stream_close(struct byte_stream *stream) {
    if (stream->gzipped)
        inflateEnd(&stream->inflater);
    if (stream->owns_descriptor)
        close(stream->descriptor);
    memory_free(stream->waiting);
    *stream = (struct byte_stream){0};
}
