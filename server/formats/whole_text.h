/* All of a file as UTF-8 in one piece, for readers that look ahead or work on it in parallel. */
#pragma once

#include "server/base/error.h"

#include <stdbool.h>
#include <stddef.h>

/* Unzipped and decoded, with no byte-order mark, and lines that end in \n or \r\n. DIGITS_PADDING
 * zero bytes follow the text. */
struct whole_text {
    const char *name; /* the file as messages call it */
    const char *text;
    size_t length;
    void *block;
    size_t mapped_length; /* of `block`; 0 where it was allocated */
};

/* Reads `path`, or standard input for "-". A plain UTF-8 file is mapped, which is fastest, but a
 * file cut short meanwhile then kills the process: a daemon must not come this way. */
bool whole_text_map(const char *path, struct whole_text *text, struct error *error);

void whole_text_finish(struct whole_text *text);
