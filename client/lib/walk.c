#include "client/lib/walk.h"

#include "client/lib/buffer.h"
#include "protocol/number.h"
#include "protocol/text.h"

struct walk walk_over(struct json_span container) {
    if (container.length == 0)
        return (struct walk){0};
    return (struct walk){.cursor = json_cursor_over(container), .bracket = container.text[0]};
}

bool walk_next(struct walk *walk) {
    enum json_step step = JSON_END;
    if (walk->bracket == '[')
        step = json_next_element(&walk->cursor, !walk->started);
    else if (walk->bracket == '{')
        step = json_next_member(&walk->cursor, !walk->started, &walk->key);
    walk->started = true;
    if (step == JSON_ITEM && json_take_value(&walk->cursor, 0, &walk->value))
        return true;
    *walk = (struct walk){0};
    return false;
}

struct json_span walk_member(struct json_span object, const char *name) {
    size_t length = strlen(name);
    for (struct walk walk = walk_over(object); walk_next(&walk);)
        if (walk.key.length == length + 2 && memcmp(walk.key.text + 1, name, length) == 0)
            return walk.value;
    return (struct json_span){0};
}

int64_t walk_integer(struct json_span object, const char *name, int64_t fallback) {
    struct json_span member = walk_member(object, name);
    int64_t value;
    return number_parse_plain(member.text, member.length, &value) ? value : fallback;
}

void walk_printable(char *out, size_t room, struct json_span value) {
    struct buffer plain = {0};
    buffer_add_unquoted(&plain, value);
    text_make_printable(out, room, plain.failed ? "" : plain.bytes, plain.length);
    buffer_free(&plain);
}

bool walk_validate(const char *text, size_t length, struct json_span *value) {
    struct json_cursor cursor = {.at = text, .end = text + length};
    if (!json_take_value(&cursor, 0, value))
        return false;
    json_peek(&cursor);
    return cursor.at == cursor.end;
}

bool utf8_is_valid(const char *text, size_t length) {
    for (const char *end = text + length; text < end;) {
        size_t size = (unsigned char)*text < 0x80 ? 1 : utf8_character_length(text, end);
        if (size == 0)
            return false;
        text += size;
    }
    return true;
}
