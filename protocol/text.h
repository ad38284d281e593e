/* UTF-8, and making a stranger's bytes safe to show. Nothing here allocates. */
#pragma once

#include <stddef.h>

enum { TEXT_EXCERPT_MAX = 60 };

/* The length of the valid UTF-8 character at `text`, or 0. Needs text < end. */
size_t utf8_character_length(const char *text, const char *end);

/* Copies `text` into `out` as a C string of valid UTF-8 with no control characters: those, and
 * invalid bytes, become \xNN. What does not fit ends in "...". `room` is at least 8. */
void text_make_printable(char *out, size_t room, const char *text, size_t length);

/* The printable start of a value, for messages: text_excerpt(value, length).text */
struct text_excerpt {
    char text[TEXT_EXCERPT_MAX + 4];
};
struct text_excerpt text_excerpt(const char *text, size_t length);
