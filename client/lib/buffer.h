/* Bytes that grow. A zeroed buffer is empty. A failed allocation sets `failed` and drops what was
 * to be added, so a message is built first and checked once. */
#pragma once

#include "protocol/json.h"

#include <stdint.h>
#include <string.h>

struct buffer {
    char *bytes;
    size_t length;
    size_t capacity;
    bool failed;
};

/* Makes room for `count` more bytes and returns where they go, or NULL. May move the bytes. */
char *buffer_room(struct buffer *buffer, size_t count);

/* Ends the buffer at `end`, after writing into its room. */
static inline void buffer_end_at(struct buffer *buffer, const char *end) {
    buffer->length = (size_t)(end - buffer->bytes);
}

void buffer_add(struct buffer *buffer, const void *bytes, size_t count);

static inline void buffer_add_text(struct buffer *buffer, const char *text) {
    buffer_add(buffer, text, strlen(text));
}

static inline void buffer_add_span(struct buffer *buffer, struct json_span span) {
    buffer_add(buffer, span.text, span.length);
}

void buffer_add_number(struct buffer *buffer, int64_t units, int decimals);

/* Adds `text` as a JSON string. */
void buffer_add_quoted(struct buffer *buffer, const char *text, size_t length);

/* Adds what a validated JSON string stands for, or any other value as it is written. */
void buffer_add_unquoted(struct buffer *buffer, struct json_span value);

/* Removes the first `count` bytes. */
void buffer_drop(struct buffer *buffer, size_t count);

/* Not buffer_finish: the server has one, and tests link both. */
void buffer_free(struct buffer *buffer);
