/* The bytes of a file, a pipe or standard input, unpacked if they are gzipped.
 *
 * Messages give the cause and the remedy; the caller adds the place. */
#pragma once

#include "server/base/error.h"

#include <stddef.h>
#include <stdint.h>
#include <zlib.h>

/* It must not move once open. */
struct byte_stream {
    int descriptor;
    bool owns_descriptor;
    bool drained; /* the descriptor has reported its end */
    bool gzipped;
    bool inside_member;
    uint64_t size;    /* as stored; 0 where unknown */
    uint64_t taken;   /* from the descriptor */
    uint64_t given;   /* to the caller */
    uint8_t *waiting; /* what was taken and not yet given lies in here, at `inflater.next_in` */
    z_stream inflater;
};

/* `path` is "-" for standard input. Close the stream even if this fails. */
bool byte_stream_open(struct byte_stream *stream, const char *path, struct error *error);

/* Fills `out`, unless the stream ends or breaks first: the next call then gives 0 bytes, or the
 * failure. */
bool byte_stream_read(struct byte_stream *stream, char *out, size_t room, size_t *count,
                      struct error *error);

void byte_stream_close(struct byte_stream *stream);
