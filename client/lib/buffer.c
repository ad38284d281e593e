#include "client/lib/buffer.h"

#include "protocol/number.h"

#include <stdlib.h>

char *buffer_room(struct buffer *buffer, size_t count) {
    if (buffer->bytes && count <= buffer->capacity - buffer->length)
        return buffer->bytes + buffer->length;
    size_t capacity = 2 * buffer->length + count + 64;
    char *grown = count < SIZE_MAX / 4 ? realloc(buffer->bytes, capacity) : NULL;
    if (!grown) {
        buffer->failed = true;
        return NULL;
    }
    buffer->bytes = grown;
    buffer->capacity = capacity;
    return grown + buffer->length;
}

void buffer_add(struct buffer *buffer, const void *bytes, size_t count) {
    char *out = buffer_room(buffer, count);
    if (out && count > 0)
        buffer_end_at(buffer, mempcpy(out, bytes, count));
}

void buffer_add_number(struct buffer *buffer, int64_t units, int decimals) {
    char *out = buffer_room(buffer, NUMBER_TEXT_ROOM);
    if (out)
        buffer_end_at(buffer, number_print(out, units, decimals));
}

void buffer_add_quoted(struct buffer *buffer, const char *text, size_t length) {
    char *out = buffer_room(buffer, json_string_room(length));
    if (out)
        buffer_end_at(buffer, json_string_encode(out, text, length));
}

void buffer_add_unquoted(struct buffer *buffer, struct json_span value) {
    if (value.length == 0 || value.text[0] != '"') {
        buffer_add_span(buffer, value);
        return;
    }
    char *out = buffer_room(buffer, value.length);
    if (out)
        buffer->length += json_string_decode(value, out);
}

void buffer_drop(struct buffer *buffer, size_t count) {
    buffer->length -= count;
    if (count > 0)
        memmove(buffer->bytes, buffer->bytes + count, buffer->length);
}

void buffer_free(struct buffer *buffer) {
    free(buffer->bytes);
    *buffer = (struct buffer){0};
}
