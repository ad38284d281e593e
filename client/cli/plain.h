/* The fast paths between lines and JSON, for plain numbers. They move digits and never read them.
 */
#pragma once

#include "client/lib/buffer.h"

/* Adds the first of `text`'s lines as query_line_read would, for as long as they are short and
 * hold only unsigned whole numbers with one separator between them, and up to `limit` of them.
 * Shortens `text` and returns how many it took. */
size_t plain_lines_read(struct buffer *json, struct json_span *text, size_t fields, size_t limit);

/* The same, with no kernel chosen at run time. */
size_t plain_lines_read_portable(struct buffer *json, struct json_span *text, size_t fields,
                                 size_t limit);

/* Adds the items of `list`, a validated array of numbers and nulls with no white space, with
 * `separator` between them and `null_word` for each null. */
void plain_answers_write(struct buffer *text, struct json_span list, char separator,
                         const char *null_word);
