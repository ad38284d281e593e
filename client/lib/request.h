/* One request line, and its place in a connection's queue. */
#pragma once

#include "client/lib/buffer.h"

struct request {
    struct request *next;
    int64_t id;
    struct json_span line; /* with its line end; it must stay put until the reply has come */
};

/* Adds to `text` the start of a request, up to where its params object goes. */
static inline void request_open(struct buffer *text, int64_t id, const char *method) {
    buffer_add_text(text, "{\"jsonrpc\":\"2.0\",\"id\":");
    buffer_add_number(text, id, 0);
    buffer_add_text(text, ",\"method\":");
    buffer_add_quoted(text, method, strlen(method));
    buffer_add_text(text, ",\"params\":");
}

/* Lists and objects are written with a comma after each item, which `closing` then replaces. */
static inline void request_close_list(struct buffer *text, const char *closing) {
    if (text->length > 0 && text->bytes[text->length - 1] == ',')
        text->length--;
    buffer_add_text(text, closing);
}

/* Adds the start of a member, up to where its value goes. */
static inline void request_add_name(struct buffer *text, const char *name) {
    buffer_add_quoted(text, name, strlen(name));
    buffer_add_text(text, ":");
}

static inline void request_add_text(struct buffer *text, const char *name, const char *value) {
    request_add_name(text, name);
    buffer_add_quoted(text, value, strlen(value));
    buffer_add_text(text, ",");
}
