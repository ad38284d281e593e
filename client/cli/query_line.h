/* A query as people write it on a line, to and from JSON.
 *
 * Fields are split by tabs, else commas, else spaces, and may be quoted as in CSV. A line that is
 * a JSON array gives its fields exactly, for names that fit no other form. */
#pragma once

#include "client/lib/buffer.h"

enum line_kind {
    LINE_READ,
    LINE_BLANK,
    LINE_TOO_LONG,
    LINE_NOT_UTF8,
    LINE_BAD_QUOTE,
    LINE_WRONG_FIELDS
};

/* Add a line's query, or the one node that a whole line names, and a comma. They add nothing
 * unless they return LINE_READ. */
enum line_kind query_line_read(struct buffer *json, struct json_span line, size_t fields);
enum line_kind node_line_read(struct buffer *json, struct json_span line);

/* Adds one field as it stands, and a comma. */
void query_field_add(struct buffer *json, struct json_span field);

/* Adds a line that reads back as `query`, which is validated JSON. */
void query_line_write(struct buffer *text, struct json_span query);

struct line_problem {
    char text[200];
};

/* What is wrong with a line that was not read. `shape` names the fields that it should have. */
struct line_problem line_problem(enum line_kind kind, struct json_span line, const char *shape);
