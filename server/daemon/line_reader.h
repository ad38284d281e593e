/* Cuts a connection's bytes into lines, and skips those that may not be held. A zeroed reader with
 * `max_length` set is ready. It holds no memory between lines. */
#pragma once

#include "protocol/json.h"
#include "server/base/buffer.h"
#include "server/base/memory.h"

/* Holding a line takes this much room after it. The budget never refuses a buffer so small. */
enum { LINE_READ_MIN = MEMORY_SMALL_BUFFER / 2 };

enum line_kind {
    LINE_NONE, /* more bytes are needed */
    LINE_READY,
    LINE_TOO_LONG,  /* told as soon as it is known */
    LINE_NO_MEMORY, /* told at its end, with its length */
};

struct line_reader {
    size_t max_length;
    struct buffer bytes;
    size_t start;    /* of the first line that was not handed out */
    size_t searched; /* no newline lies between `start` and here */
    size_t read_size;
    enum line_kind skipping; /* LINE_NONE, or why the current line is being dropped */
    size_t skipped;
    bool skipped_a_return; /* as its last byte, which a newline would make part of the line end */
};

/* Where to read to, and how much; NULL if there is no memory at all. Call it only after LINE_NONE:
 * it may move the bytes. */
char *line_reader_room(struct line_reader *reader, size_t *size);
void line_reader_filled(struct line_reader *reader, size_t count);

/* The next line that is not blank, without its line end, padded as job_create wants it. With
 * `ended`, the last one needs no newline. The line lasts until the reader is next called. */
enum line_kind line_reader_next(struct line_reader *reader, bool ended, struct json_span *line);

/* The bytes that have been read and not yet handed out. */
static inline size_t line_reader_pending(const struct line_reader *reader) {
    return reader->bytes.length - reader->start;
}

void line_reader_finish(struct line_reader *reader);
