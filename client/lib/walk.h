/* Finding things in JSON that has been validated. Each step costs the length that it passes. */
#pragma once

#include "protocol/json.h"

#include <stdint.h>
#include <string.h>

/* The items of an array or an object. Any other value, or none, has no items. */
struct walk {
    struct json_cursor cursor;
    char bracket;
    bool started;
    struct json_span key; /* in an object */
    struct json_span value;
};

struct walk walk_over(struct json_span container);
bool walk_next(struct walk *walk);

/* A member's value, with NULL text if there is none. */
struct json_span walk_member(struct json_span object, const char *name);

/* A member that is a whole number, or else `fallback`. */
int64_t walk_integer(struct json_span object, const char *name, int64_t fallback);

/* A value as a C string that is safe to show, cut to fit. A string loses its quotes. */
void walk_printable(char *out, size_t room, struct json_span value);

/* Whether all of `text` is one JSON value, which is then given without the space around it. */
bool walk_validate(const char *text, size_t length, struct json_span *value);

bool utf8_is_valid(const char *text, size_t length);

static inline struct json_span span_of(const char *text) {
    return (struct json_span){text, strlen(text)};
}

static inline bool span_is_number(struct json_span value) {
    return value.length > 0 &&
           (value.text[0] == '-' || (value.text[0] >= '0' && value.text[0] <= '9'));
}
