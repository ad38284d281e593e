/* Bytes that grow at the end, within the budget (MEMORY_BUFFER). A zeroed buffer is empty.
 *
 * Once a buffer fails to grow it takes nothing more, so a writer may append freely and look at
 * `refused` once. */
#pragma once

#include "protocol/digits.h"

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

struct buffer {
    char *data;
    size_t length;
    size_t capacity; /* DIGITS_PADDING more bytes are always there */
    size_t refused;  /* the capacity that could not be had; 0 while all is well */
};

char *buffer_grow(struct buffer *buffer, size_t count);

/* Where `count` more bytes may be written, to be kept by buffer_keep; NULL if they may not. */
static inline char *buffer_room(struct buffer *buffer, size_t count) {
    bool fits = buffer->data && !buffer->refused && count <= buffer->capacity - buffer->length;
    return fits ? buffer->data + buffer->length : buffer_grow(buffer, count);
}

static inline void buffer_keep(struct buffer *buffer, const char *end) {
    buffer->length = (size_t)(end - buffer->data);
}

static inline void buffer_append(struct buffer *buffer, const void *bytes, size_t count) {
    char *out = count > 0 ? buffer_room(buffer, count) : NULL;
    if (out)
        buffer_keep(buffer, mempcpy(out, bytes, count));
}

static inline void buffer_append_text(struct buffer *buffer, const char *text) {
    buffer_append(buffer, text, strlen(text));
}

/* Goes back to an earlier length, and forgets a refusal. */
static inline void buffer_truncate(struct buffer *buffer, size_t length) {
    buffer->length = length;
    buffer->refused = 0;
}

/* Returns the buffer, and leaves an empty one in its place. */
static inline struct buffer buffer_take(struct buffer *buffer) {
    struct buffer taken = *buffer;
    *buffer = (struct buffer){0};
    return taken;
}

void buffer_finish(struct buffer *buffer);
