#include "client/cli/query_line.h"

#include "client/cli/input.h"
#include "client/lib/request.h"
#include "client/lib/walk.h"
#include "protocol/text.h"

#include <stdio.h>

static const char byte_order_mark[] = "\xef\xbb\xbf";
static const char no_break_space[] = "\xc2\xa0";

static struct json_span after(struct json_span span, size_t count) {
    return (struct json_span){span.text + count, span.length - count};
}

static bool starts_with(struct json_span span, const char *start) {
    return span.length >= strlen(start) && memcmp(span.text, start, strlen(start)) == 0;
}

static struct json_span trim_start(struct json_span span) {
    for (;;) {
        if (starts_with(span, " "))
            span = after(span, 1);
        else if (starts_with(span, no_break_space))
            span = after(span, strlen(no_break_space));
        else
            return span;
    }
}

static struct json_span trim_end(struct json_span span) {
    for (;;) {
        if (span.length > 0 &&
            (span.text[span.length - 1] == ' ' || span.text[span.length - 1] == '\t'))
            span.length--;
        else if (span.length > 1 && starts_with(after(span, span.length - 2), no_break_space))
            span.length -= 2;
        else
            return span;
    }
}

/* A byte-order mark may start any line, where files were joined. */
static struct json_span trim(struct json_span line) {
    line = trim_start(starts_with(line, byte_order_mark) ? after(line, 3) : line);
    while (starts_with(line, "\t"))
        line = trim_start(after(line, 1));
    return trim_end(line);
}

static enum line_kind check_and_trim(struct json_span *line) {
    if (line->length > INPUT_LINE_MAX)
        return LINE_TOO_LONG;
    if (!utf8_is_valid(line->text, line->length))
        return LINE_NOT_UTF8;
    *line = trim(*line);
    return line->length > 0 ? LINE_READ : LINE_BLANK;
}

/* The length of the quoted field that `span` starts with, or 0 if it is not closed. */
static size_t quoted_length(struct json_span span) {
    for (size_t i = 1; i < span.length; i++)
        if (span.text[i] == '"' && (++i == span.length || span.text[i] != '"'))
            return i;
    return 0;
}

static char find_separator(struct json_span line) {
    char separator = ' ';
    for (size_t i = 0; i < line.length; i++) {
        char next = line.text[i];
        if (next == '\t')
            return next;
        if (next == ',')
            separator = next;
        if (next == '"' && (i == 0 || line.text[i - 1] == ' ' || line.text[i - 1] == ',')) {
            size_t length = quoted_length(after(line, i));
            i += length > 0 ? length - 1 : 0;
        }
    }
    return separator;
}

static bool is_json_number(struct json_span text) {
    struct json_span value;
    return span_is_number(text) && walk_validate(text.text, text.length, &value) &&
           value.length == text.length;
}

void query_field_add(struct buffer *json, struct json_span field) {
    if (is_json_number(field))
        buffer_add_span(json, field);
    else
        buffer_add_quoted(json, field.text, field.length);
    buffer_add_text(json, ",");
}

static void add_quoted_field(struct buffer *json, struct json_span quoted) {
    struct buffer plain = {0};
    for (size_t i = 1; i + 1 < quoted.length; i += quoted.text[i] == '"' ? 2 : 1)
        buffer_add(&plain, quoted.text + i, 1);
    buffer_add_quoted(json, plain.bytes ? plain.bytes : "", plain.length);
    buffer_add_text(json, ",");
    json->failed |= plain.failed;
    buffer_free(&plain);
}

/* Adds the field that `rest` starts with, and moves on to the next. */
static enum line_kind take_field(struct buffer *json, struct json_span *rest, char separator) {
    size_t quoted = starts_with(*rest, "\"") ? quoted_length(*rest) : 0;
    const char *end = memchr(rest->text + quoted, separator, rest->length - quoted);
    size_t length = end ? (size_t)(end - rest->text) : rest->length;
    struct json_span field = trim_end((struct json_span){rest->text, length});
    *rest = trim_start(after(*rest, end ? length + 1 : length));
    if (field.length == 0)
        return LINE_WRONG_FIELDS;
    if (field.text[0] != '"')
        query_field_add(json, field);
    else if (field.length == quoted)
        add_quoted_field(json, field);
    else
        return LINE_BAD_QUOTE;
    return LINE_READ;
}

static enum line_kind add_fields(struct buffer *json, struct json_span line, size_t fields) {
    char separator = find_separator(line);
    for (size_t i = 0; i < fields; i++) {
        enum line_kind kind = take_field(json, &line, separator);
        if (kind != LINE_READ)
            return kind;
    }
    /* A spreadsheet pads its rows with empty cells. */
    while (line.length > 0 && line.text[0] == separator)
        line = trim_start(after(line, 1));
    return line.length == 0 ? LINE_READ : LINE_WRONG_FIELDS;
}

static enum line_kind add_json_fields(struct buffer *json, struct json_span array, size_t fields) {
    size_t count = 0;
    for (struct walk walk = walk_over(array); walk_next(&walk); count++) {
        if (!span_is_number(walk.value) && walk.value.text[0] != '"')
            return LINE_WRONG_FIELDS;
        buffer_add_span(json, walk.value);
        buffer_add_text(json, ",");
    }
    return count == fields ? LINE_READ : LINE_WRONG_FIELDS;
}

enum line_kind query_line_read(struct buffer *json, struct json_span line, size_t fields) {
    enum line_kind kind = check_and_trim(&line);
    if (kind != LINE_READ)
        return kind;
    size_t start = json->length;
    if (fields > 1)
        buffer_add_text(json, "[");
    struct json_span array;
    if (line.text[0] == '[' && walk_validate(line.text, line.length, &array))
        kind = add_json_fields(json, array, fields);
    else
        kind = add_fields(json, line, fields);
    if (kind != LINE_READ)
        json->length = start;
    else if (fields > 1)
        request_close_list(json, "],");
    return kind;
}

enum line_kind node_line_read(struct buffer *json, struct json_span line) {
    enum line_kind kind = check_and_trim(&line);
    return kind == LINE_READ ? take_field(json, &line, '\n') : kind;
}

/* How a JSON value can stand on a line, from the most freely to the least. */
enum fit { FITS_SPACES, FITS_TABS, FITS_JSON };

static enum fit find_fit(struct json_span value) {
    if (span_is_number(value))
        return FITS_SPACES;
    if (value.text[0] != '"')
        return FITS_JSON;
    struct json_span name = {value.text + 1, value.length - 2};
    if (name.length == 0 || name.text[0] == '[' || memchr(name.text, '\\', name.length) ||
        trim(name).length != name.length || is_json_number(name))
        return FITS_JSON;
    bool splits = memchr(name.text, ' ', name.length) || memchr(name.text, ',', name.length);
    return splits ? FITS_TABS : FITS_SPACES;
}

/* Adds the fields with `separator` after each, and returns how they should have been written. */
static enum fit add_separated(struct buffer *text, struct json_span query, char separator) {
    enum fit fit = FITS_SPACES;
    size_t count = 0;
    for (struct walk walk = walk_over(query); walk_next(&walk); count++) {
        enum fit field_fit = find_fit(walk.value);
        fit = field_fit > fit ? field_fit : fit;
        buffer_add_unquoted(text, walk.value);
        buffer_add(text, &separator, 1);
    }
    return count == 0 || (count == 1 && fit == FITS_TABS) ? FITS_JSON : fit;
}

void query_line_write(struct buffer *text, struct json_span query) {
    size_t start = text->length;
    enum fit fit = query.text[0] == '[' ? add_separated(text, query, ' ') : FITS_JSON;
    if (fit != FITS_SPACES)
        text->length = start;
    if (fit == FITS_TABS)
        add_separated(text, query, '\t');
    if (fit == FITS_JSON)
        buffer_add_span(text, query);
    else if (!text->failed)
        text->length--;
    buffer_add_text(text, "\n");
}

struct line_problem line_problem(enum line_kind kind, struct json_span line, const char *shape) {
    struct line_problem problem;
    struct text_excerpt excerpt = text_excerpt(line.text, line.length);
    size_t room = sizeof problem.text;
    if (kind == LINE_TOO_LONG)
        snprintf(problem.text, room, "longer than %d bytes: %s", INPUT_LINE_MAX, excerpt.text);
    else if (kind == LINE_NOT_UTF8)
        snprintf(problem.text, room, "\"%s\" is not UTF-8; save the file as UTF-8", excerpt.text);
    else if (kind == LINE_BAD_QUOTE)
        snprintf(problem.text, room, "a quote must close at the end of its field: %s",
                 excerpt.text);
    else
        snprintf(problem.text, room, "expected %s%s, found \"%s\"", shape,
                 strchr(shape, ' ') ? ", split by tabs, commas or spaces" : " alone", excerpt.text);
    return problem;
}
