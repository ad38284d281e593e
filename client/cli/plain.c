#include "client/cli/plain.h"

#include "client/cli/output.h"
#include "client/lib/marks.h"

enum { WINDOW = 32, VECTOR = 16 };

/* Whether `length` marked bytes are exactly `fields` numbers. */
static inline bool is_plain_line(struct marks marks, size_t length, size_t fields) {
    uint64_t line = (UINT64_C(1) << length) - 1;
    marks.separators &= line;
    uint64_t faults = (line & ~(marks.digits | marks.separators)) | marks_bad_starts(marks);
    uint64_t last_separator = marks.separators;
    for (size_t i = 2; i < fields; i++)
        last_separator &= last_separator - 1;
    if (fields == 1)
        return !(faults | last_separator);
    return !(faults | (last_separator & (last_separator - 1))) && last_separator;
}

/* Inlined for each count of fields, so that the checks on it fold away. */
__attribute__((always_inline)) static inline size_t
read_lines(struct buffer *json, struct json_span *text, size_t fields, size_t limit) {
    const char *at = text->text;
    const char *last = at + text->length - WINDOW;
    size_t digits = 0;
    while (digits < WINDOW - 1 && at[digits] >= '0' && at[digits] <= '9')
        digits++;
    char separator = (char)(at[digits] == '\t' || at[digits] == ',' ? at[digits] : ' ');
    /* No line grows to twice its length. */
    char *out = require_room(json, 2 * text->length + WINDOW);
    size_t count = 0;
    for (; count < limit && at <= last; count++) {
        struct marks marks = marks_find(at, WINDOW, separator, '\n');
        if (!marks.others)
            break;
        size_t length = (size_t)__builtin_ctzll(marks.others);
        if (!is_plain_line(marks, length, fields))
            break;
        if (fields > 1)
            *out++ = '[';
        sixteen_replace(out, at, separator, ',');
        sixteen_replace(out + VECTOR, at + VECTOR, separator, ',');
        out += length;
        if (fields > 1)
            *out++ = ']';
        *out++ = ',';
        at += length + 1;
    }
    buffer_end_at(json, out);
    *text = (struct json_span){at, text->length - (size_t)(at - text->text)};
    return count;
}

size_t plain_lines_read(struct buffer *json, struct json_span *text, size_t fields, size_t limit) {
    if (text->length < WINDOW)
        return 0;
    if (fields == 1)
        return read_lines(json, text, 1, limit);
    if (fields == 2)
        return read_lines(json, text, 2, limit);
    return fields == 3 ? read_lines(json, text, 3, limit) : 0;
}

static void add_numbers(struct buffer *text, const char *numbers, size_t length, char separator) {
    char *out = require_room(text, length);
    size_t i = 0;
    for (; i + VECTOR <= length; i += VECTOR)
        sixteen_replace(out + i, numbers + i, ',', separator);
    for (; i < length; i++)
        out[i] = (char)(numbers[i] == ',' ? separator : numbers[i]);
    text->length += length;
}

void plain_answers_write(struct buffer *text, struct json_span list, char separator,
                         const char *null_word) {
    const char *at = list.text + 1;
    const char *end = list.text + list.length - 1;
    size_t null_length = strlen(null_word);
    for (const char *null; (null = memchr(at, 'n', (size_t)(end - at))); at = null + 4) {
        add_numbers(text, at, (size_t)(null - at), separator);
        buffer_add(text, null_word, null_length);
    }
    add_numbers(text, at, (size_t)(end - at), separator);
}
