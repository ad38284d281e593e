/* The careful steps through a problem file's text, for the files behind problem_rows.h. */
#pragma once

#include "server/formats/problem_rows.h"

#include <string.h>

static inline bool is_separator(char character) {
    return character == ' ' || character == '\t' || character == '\r';
}

static inline const char *text_end(const struct rows *rows) {
    return rows->file->text + rows->file->length;
}

static inline const char *line_end(const struct rows *rows, const char *at) {
    const char *end = at < text_end(rows) ? memchr(at, '\n', (size_t)(text_end(rows) - at)) : NULL;
    return end ? end : text_end(rows);
}

static inline const char *next_line(const struct rows *rows, const char *end_of_line) {
    return end_of_line + (end_of_line < text_end(rows));
}

static inline const char *skip_separators(const char *at, const char *end) {
    while (at < end && is_separator(*at))
        at++;
    return at;
}

static inline const char *value_end(const char *at, const char *end) {
    while (at < end && !is_separator(*at))
        at++;
    return at;
}

/* Past separators and blank lines. */
static inline const char *first_value(const struct rows *rows, const char *at) {
    while (at < text_end(rows) && (is_separator(*at) || *at == '\n'))
        at++;
    return at;
}
