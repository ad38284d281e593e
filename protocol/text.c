#include "protocol/text.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

size_t utf8_character_length(const char *text, const char *end) {
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xc2 || bytes[0] > 0xf4)
        return 0;
    size_t length = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
    if ((size_t)(end - text) < length)
        return 0;
    for (size_t i = 1; i < length; i++)
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
    bool overlong = (bytes[0] == 0xe0 && bytes[1] < 0xa0) || (bytes[0] == 0xf0 && bytes[1] < 0x90);
    bool surrogate = bytes[0] == 0xed && bytes[1] > 0x9f;
    bool past_unicode = bytes[0] == 0xf4 && bytes[1] > 0x8f;
    return overlong || surrogate || past_unicode ? 0 : length;
}

/* C0, DEL and C1: a terminal acts on all three. */
static bool is_control(const unsigned char *character) {
    return character[0] < 0x20 || character[0] == 0x7f ||
           (character[0] == 0xc2 && character[1] < 0xa0);
}

void text_make_printable(char *out, size_t room, const char *text, size_t length) {
    const char *end = text + length;
    const char *limit = out + room - sizeof "...";
    while (text < end) {
        size_t size = utf8_character_length(text, end);
        bool escape = size == 0 || is_control((const unsigned char *)text);
        if (out + (escape ? 4 : size) > limit) {
            memcpy(out, "...", sizeof "...");
            return;
        }
        if (escape) {
            out += snprintf(out, 5, "\\x%02x", (unsigned char)*text++);
        } else {
            out = mempcpy(out, text, size);
            text += size;
        }
    }
    *out = '\0';
}

struct text_excerpt text_excerpt(const char *text, size_t length) {
    struct text_excerpt excerpt;
    text_make_printable(excerpt.text, sizeof excerpt.text, text, length);
    return excerpt;
}
