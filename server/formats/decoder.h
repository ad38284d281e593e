/* Text in any encoding that we read becomes UTF-8, a block at a time.
 *
 * A pipe cannot be read twice, and a file may be ASCII for gigabytes before its first accent. So
 * nothing is decided for the file as a whole: what is valid UTF-8 stays, and any other byte is
 * Windows-1252. A name then reads the same wherever it stands, even in two files joined. */
#pragma once

#include "server/base/error.h"

#include <iconv.h>
#include <stddef.h>

enum { DECODER_GROWTH_MAX = 3 }; /* bytes out for a byte in */

/* Zero it, then set the first two. */
struct decoder {
    const char *name;     /* the file's, for the log */
    const char *encoding; /* as in struct signature */
    iconv_t converter;
    bool has_converter;
    bool saw_utf8;
    bool said_mixed;
};

/* Decodes from `*in` to `*out` and moves both on. It stops before a character that `end` cuts,
 * unless this is the `last` block, and before a broken one, failing if that comes first. */
bool decoder_run(struct decoder *decoder, char **in, const char *end, bool last, char **out,
                 struct error *error);

void decoder_finish(struct decoder *decoder);
