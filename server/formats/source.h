/* Any input as UTF-8 text, by the line or in one piece: the one way in for every reader.
 *
 * By the line, memory follows the longest line. Messages name the file, and the line if any. */
#pragma once

#include "server/formats/byte_stream.h"
#include "server/formats/decoder.h"
#include "server/formats/whole_text.h"

#include <inttypes.h>

/* A piece of text with no terminator. */
struct span {
    const char *text;
    size_t length;
};

/* It must not move once open. */
struct source {
    const char *name; /* the file as messages call it */
    uint64_t line;    /* the number of the last line given, from 1 */
    struct byte_stream bytes;
    struct decoder decoder;
    char *raw; /* bytes not yet decoded */
    size_t raw_length;
    bool ended; /* all of the file has reached `text` */
    char *text;
    size_t start;   /* of the next line */
    size_t unified; /* up to here, every line end is a single \n */
    size_t length;
    bool after_return; /* the last character unified was \r */
};

static inline const char *source_name(const char *path) {
    return path[0] == '-' && path[1] == '\0' ? "standard input" : path;
}

/* Refuses what is empty or no text. Close the source even if this fails. */
bool source_open(struct source *source, const char *path, struct error *error);

/* The first few thousand lines, until something is read. */
static inline struct span source_preview(const struct source *source) {
    return (struct span){source->text, source->length};
}

/* Gives the next line without its end, or NULL text after the last. It lasts until the next call,
 * and \n follows it, then DIGITS_PADDING bytes that may be read. Shows progress. */
bool source_next_line(struct source *source, struct span *line, struct error *error);

/* In place of reading lines. Past the preview, bytes that are not UTF-8 are left as they are. */
bool source_read_whole(struct source *source, struct whole_text *whole, struct error *error);

void source_close(struct source *source);

/* Like error_set, with the file and a line in front. */
#define source_error_at(source, line, error, format, ...)                                          \
    error_set(error, "%s: line %" PRIu64 ": " format, (source)->name, line, ##__VA_ARGS__)
#define source_error(source, ...) source_error_at(source, (source)->line, __VA_ARGS__)
