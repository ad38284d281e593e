/* What the first bytes of a file say about it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct signature {
    const char *refusal;  /* what the file is and what to do about it; NULL for text */
    const char *encoding; /* as iconv calls it; NULL where a character may be a single byte */
    size_t mark_length;   /* of the byte-order mark */
};

/* Looks at a few hundred bytes at most. */
struct signature signature_of(const char *bytes, size_t length);

/* Whether the first line ends in \r with no \n, as old Macs write. A zero byte must end `text`. */
bool first_line_ends_in_return(const char *text);
