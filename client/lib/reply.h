/* One line from the daemon, validated whole and in one pass. Its spans point into the line. */
#pragma once

#include "client/lib/buffer.h"

/* Holds the daemon's longest message, whose remedy stands at the end. */
enum { REPLY_MESSAGE_ROOM = 1024 };

struct reply {
    struct json_span id;
    struct json_span result;  /* none in a refusal */
    struct json_span message; /* of a refusal */
    int code;                 /* of a refusal, and never RPC_OK there */

    struct json_span answers, details, errors, queries; /* members of the result */
    size_t count;                                       /* of answers, or of a matrix's rows */
    size_t rows;                                        /* how many of them are arrays */
    size_t width;                                       /* of the last row */
    bool irregular; /* rows differ in width, or an answer is neither a number nor null */
    bool spaced;    /* there is white space among the answers */
};

/* False unless the line is a JSON-RPC response. Allocates nothing. */
bool reply_parse(const char *line, size_t length, struct reply *reply);

static inline bool reply_is_list(const struct reply *reply, size_t count) {
    return reply->answers.text && !reply->irregular && reply->count == count && reply->rows == 0;
}

static inline bool reply_is_matrix(const struct reply *reply, size_t rows, size_t width) {
    return !reply->irregular && reply->count == rows && reply->rows == rows &&
           reply->width == width;
}

/* An entry of `errors`, in printable text. */
struct fault {
    char reason[64];
    char message[REPLY_MESSAGE_ROOM];
    size_t first; /* the position that the message speaks of */
};

/* The faults of a reply by position. Zeroed, it has none. */
struct faults {
    struct buffer entries;   /* struct fault */
    struct buffer positions; /* uint8_t: 0, or 1 more than the index of an entry */
};

/* Reads the errors among `count` positions. `side` is "sources" or "targets" in a matrix, and
 * otherwise NULL. False if they make no sense, or if either buffer failed. */
bool faults_read(struct faults *faults, const struct reply *reply, const char *side, size_t count);

static inline const struct fault *faults_at(const struct faults *faults, size_t position) {
    size_t entry =
        position < faults->positions.length ? (uint8_t)faults->positions.bytes[position] : 0;
    return entry ? (const struct fault *)faults->entries.bytes + entry - 1 : NULL;
}

void faults_finish(struct faults *faults);
