/* A strict JSON scanner that works in place and leaves numbers as they are written.
 *
 * cJSON keeps numbers as doubles and lets much invalid JSON through, so every message passes here
 * first, and numbers, ids and names pass nowhere else. Nothing allocates or reads past `end`. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { JSON_DEPTH_MAX = 32 };

/* One value as written, a string's quotes included. `text` is NULL for no value. */
struct json_span {
    const char *text;
    size_t length;
};

struct json_cursor {
    const char *at;
    const char *end;
    const char *expected; /* after a failure: what should have stood at `at` */
    bool too_deep;        /* after a failure: the cause was nesting */
};

enum json_step { JSON_INVALID, JSON_ITEM, JSON_END };

static inline struct json_cursor json_cursor_over(struct json_span span) {
    return (struct json_cursor){.at = span.text, .end = span.text + span.length};
}

/* Skips white space and returns the next character without taking it; '\0' at the end. */
static inline char json_peek(struct json_cursor *cursor) {
    for (; cursor->at < cursor->end; cursor->at++) {
        char next = *cursor->at;
        if (next != ' ' && next != '\t' && next != '\r' && next != '\n')
            return next;
    }
    return '\0';
}

/* Validates and takes one value that stands inside `depth` arrays and objects. */
bool json_take_value(struct json_cursor *cursor, int depth, struct json_span *value);

/* Move to the next value of an array or an object, which the caller then takes. With `first`
 * they take the opening bracket, and on JSON_END the closing one. */
enum json_step json_next_element(struct json_cursor *cursor, bool first);
enum json_step json_next_member(struct json_cursor *cursor, bool first, struct json_span *key);

/* Whether `span` is spelled exactly `literal`. */
bool json_span_is(struct json_span span, const char *literal);

/* Unescapes a validated string into `out`, which needs string.length bytes, and returns the
 * length. A lone surrogate becomes U+FFFD. The result may hold NUL and has no terminator. */
size_t json_string_decode(struct json_span string, char *out);

/* Writes `text` as a quoted string of valid UTF-8 with no raw control characters, and returns
 * the end. An invalid byte becomes U+FFFD. `out` needs json_string_room(length) bytes. */
char *json_string_encode(char *out, const char *text, size_t length);

static inline size_t json_string_room(size_t length) {
    return 6 * length + 2;
}
