#include "protocol/json.h"

#include "protocol/text.h"

#include <stdint.h>
#include <string.h>

enum { REPLACEMENT_CHARACTER = 0xfffd };

static const char hex_digits[] = "0123456789abcdef";
static const char escape_letters[] = "\"\\/bfnrt";
static const char escape_meanings[] = "\"\\/\b\f\n\r\t";

static bool fail(struct json_cursor *cursor, const char *expected) {
    cursor->expected = expected;
    return false;
}

static bool take(struct json_cursor *cursor, char wanted) {
    if (cursor->at == cursor->end || *cursor->at != wanted)
        return false;
    cursor->at++;
    return true;
}

static bool take_digits(struct json_cursor *cursor) {
    const char *at = cursor->at;
    while (at < cursor->end && *at >= '0' && *at <= '9')
        at++;
    if (at == cursor->at)
        return fail(cursor, "a digit");
    cursor->at = at;
    return true;
}

static bool take_number(struct json_cursor *cursor) {
    take(cursor, '-');
    if (!take(cursor, '0') && !take_digits(cursor))
        return false;
    if (take(cursor, '.') && !take_digits(cursor))
        return false;
    if (!take(cursor, 'e') && !take(cursor, 'E'))
        return true;
    if (!take(cursor, '+'))
        take(cursor, '-');
    return take_digits(cursor);
}

/* The value of the four hex digits at `text`, or -1. */
static int32_t hex_unit(const char *text, const char *end) {
    if (end - text < 4)
        return -1;
    int32_t unit = 0;
    for (int i = 0; i < 4; i++) {
        const char *digit = strchr(hex_digits, text[i] >= 'A' ? text[i] | 0x20 : text[i]);
        if (!digit || !*digit)
            return -1;
        unit = unit * 16 + (int32_t)(digit - hex_digits);
    }
    return unit;
}

static bool take_escape(struct json_cursor *cursor) {
    if (take(cursor, 'u')) {
        if (hex_unit(cursor->at, cursor->end) < 0)
            return fail(cursor, "four hex digits");
        cursor->at += 4;
        return true;
    }
    if (cursor->at == cursor->end || !*cursor->at || !strchr(escape_letters, *cursor->at))
        return fail(cursor, "an escape such as \\n, \\\" or \\u00e9");
    cursor->at++;
    return true;
}

static bool take_string(struct json_cursor *cursor) {
    cursor->at++;
    while (!take(cursor, '"')) {
        if (cursor->at == cursor->end)
            return fail(cursor, "a closing quote");
        unsigned char next = (unsigned char)*cursor->at;
        if (next < 0x20)
            return fail(cursor, "an escape in place of a raw control character");
        size_t length = next < 0x80 ? 1 : utf8_character_length(cursor->at, cursor->end);
        if (length == 0)
            return fail(cursor, "valid UTF-8");
        cursor->at += length;
        if (next == '\\' && !take_escape(cursor))
            return false;
    }
    return true;
}

static bool take_word(struct json_cursor *cursor, const char *word) {
    size_t length = strlen(word);
    if ((size_t)(cursor->end - cursor->at) < length || memcmp(cursor->at, word, length) != 0)
        return fail(cursor, "a value");
    cursor->at += length;
    return true;
}

static bool take_container(struct json_cursor *cursor, int depth) {
    if (depth >= JSON_DEPTH_MAX) {
        cursor->too_deep = true;
        return fail(cursor, "less nesting");
    }
    bool is_object = *cursor->at == '{';
    struct json_span ignored;
    for (bool first = true;; first = false) {
        enum json_step step = is_object ? json_next_member(cursor, first, &ignored)
                                        : json_next_element(cursor, first);
        if (step != JSON_ITEM)
            return step == JSON_END;
        if (!json_take_value(cursor, depth + 1, &ignored))
            return false;
    }
}

bool json_take_value(struct json_cursor *cursor, int depth, struct json_span *value) {
    char next = json_peek(cursor);
    const char *start = cursor->at;
    bool valid;
    if (next == '-' || (next >= '0' && next <= '9'))
        valid = take_number(cursor);
    else if (next == '"')
        valid = take_string(cursor);
    else if (next == '[' || next == '{')
        valid = take_container(cursor, depth);
    else
        valid = take_word(cursor, next == 't' ? "true" : next == 'f' ? "false" : "null");
    *value = (struct json_span){start, (size_t)(cursor->at - start)};
    return valid;
}

static enum json_step invalid(struct json_cursor *cursor, const char *expected) {
    cursor->expected = expected;
    return JSON_INVALID;
}

static enum json_step next_item(struct json_cursor *cursor, bool first, bool is_object) {
    json_peek(cursor);
    if (first && !take(cursor, is_object ? '{' : '['))
        return invalid(cursor, is_object ? "an object" : "an array");
    json_peek(cursor);
    if (take(cursor, is_object ? '}' : ']'))
        return JSON_END;
    if (first || take(cursor, ','))
        return JSON_ITEM;
    return invalid(cursor, is_object ? "a comma or }" : "a comma or ]");
}

enum json_step json_next_element(struct json_cursor *cursor, bool first) {
    return next_item(cursor, first, false);
}

enum json_step json_next_member(struct json_cursor *cursor, bool first, struct json_span *key) {
    enum json_step step = next_item(cursor, first, true);
    if (step != JSON_ITEM)
        return step;
    if (json_peek(cursor) != '"')
        return invalid(cursor, "a name in double quotes");
    if (!json_take_value(cursor, 0, key))
        return JSON_INVALID;
    json_peek(cursor);
    return take(cursor, ':') ? JSON_ITEM : invalid(cursor, "a colon");
}

bool json_span_is(struct json_span span, const char *literal) {
    return span.text && span.length == strlen(literal) &&
           memcmp(span.text, literal, span.length) == 0;
}

static char *put_utf8(char *out, int32_t code) {
    static const unsigned char lead[] = {0, 0xc0, 0xe0, 0xf0};
    int following = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(lead[following] | code >> 6 * following);
    while (following-- > 0)
        *out++ = (char)(0x80 | (code >> 6 * following & 0x3f));
    return out;
}

/* Takes what follows a \u, and a second escape if the two are a surrogate pair. */
static int32_t take_code_point(const char **at, const char *end) {
    int32_t unit = hex_unit(*at, end);
    *at += 4;
    if (unit < 0xd800 || unit > 0xdfff)
        return unit;
    bool escape_follows = end - *at >= 6 && (*at)[0] == '\\' && (*at)[1] == 'u';
    int32_t low = escape_follows ? hex_unit(*at + 2, end) : -1;
    if (unit > 0xdbff || low < 0xdc00 || low > 0xdfff)
        return REPLACEMENT_CHARACTER;
    *at += 6;
    return 0x10000 + (unit - 0xd800) * 0x400 + (low - 0xdc00);
}

size_t json_string_decode(struct json_span string, char *out) {
    const char *start = out;
    const char *end = string.text + string.length - 1;
    for (const char *at = string.text + 1; at < end;) {
        if (*at != '\\') {
            *out++ = *at++;
            continue;
        }
        char letter = at[1];
        at += 2;
        if (letter == 'u')
            out = put_utf8(out, take_code_point(&at, end));
        else
            *out++ = escape_meanings[strchr(escape_letters, letter) - escape_letters];
    }
    return (size_t)(out - start);
}

static char *put_escape(char *out, unsigned unit) {
    *out++ = '\\';
    *out++ = 'u';
    for (int shift = 12; shift >= 0; shift -= 4)
        *out++ = hex_digits[unit >> shift & 0xf];
    return out;
}

char *json_string_encode(char *out, const char *text, size_t length) {
    const char *end = text + length;
    *out++ = '"';
    while (text < end) {
        const unsigned char *bytes = (const unsigned char *)text;
        size_t size = utf8_character_length(text, end);
        if (size == 0) {
            out = put_escape(out, REPLACEMENT_CHARACTER);
            size = 1;
        } else if (bytes[0] < 0x20 || bytes[0] == 0x7f || (bytes[0] == 0xc2 && bytes[1] < 0xa0)) {
            out = put_escape(out, bytes[size - 1]);
        } else {
            if (*text == '"' || *text == '\\')
                *out++ = '\\';
            out = mempcpy(out, text, size);
        }
        text += size;
    }
    *out++ = '"';
    return out;
}
