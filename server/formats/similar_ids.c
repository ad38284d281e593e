#include "server/formats/similar_ids.h"

#include "protocol/number.h"
#include "server/base/log.h"
#include "server/formats/input_limits.h"

#include <inttypes.h>
#include <string.h>

enum { NO_BREAK_SPACE = 0xa0, WIDE_SPACE = 0x3000, WIDE_FIRST = 0xff01, WIDE_LAST = 0xff5e };
enum { LATIN_UPPER_FIRST = 0xc0, LATIN_TIMES = 0xd7, LATIN_UPPER_LAST = 0xde };

static uint32_t code_point(const char *text, size_t size) {
    uint32_t point = (uint8_t)*text & (size == 1 ? 0xffU : 0x7fU >> size);
    for (size_t i = 1; i < size; i++)
        point = point << 6 | ((uint8_t)text[i] & 0x3fU);
    return point;
}

/* Writes the character's plain form, which is never longer, and returns its end. */
static char *fold_character(char *out, const char *text, size_t size) {
    uint32_t point = code_point(text, size);
    if (point >= WIDE_FIRST && point <= WIDE_LAST)
        point -= WIDE_FIRST - '!';
    if (point == '\t' || point == NO_BREAK_SPACE || point == WIDE_SPACE)
        point = ' ';
    if (point <= INT8_MAX) {
        *out = (char)(point >= 'A' && point <= 'Z' ? point + ('a' - 'A') : point);
        return out + 1;
    }
    memcpy(out, text, size);
    if (point >= LATIN_UPPER_FIRST && point <= LATIN_UPPER_LAST && point != LATIN_TIMES)
        out[size - 1] = (char)((uint8_t)text[size - 1] + ('a' - 'A'));
    return out + size;
}

/* The form that similar ids share. Its text, if any, lies in `room`. */
static struct id fold_id(struct id id, char room[static INPUT_ID_MAX]) {
    if (!id.text)
        return id;
    char *out = room;
    for (const char *at = id.text, *end = at + id.length; at < end;) {
        size_t size = utf8_character_length(at, end);
        size += size == 0;
        char *next = fold_character(out, at, size);
        if (*out != ' ' || (out > room && out[-1] != ' '))
            out = next;
        at += size;
    }
    out -= out > room && out[-1] == ' ';
    out -= out > room && out[-1] == '.';
    struct id folded = {room, (size_t)(out - room), 0};
    if (number_parse_plain(room, folded.length, &folded.number))
        return (struct id){.number = folded.number};
    return folded.length > 0 ? folded : id;
}

bool similar_ids_warn(const struct ids *nodes, const char *file_name) {
    if (nodes->count > SIMILAR_IDS_NODES_MAX)
        return true;
    struct ids forms = {0};
    uint32_t earlier = ID_NONE;
    uint32_t later = ID_NONE;
    bool ok = true;
    for (uint32_t node = 0; ok && node < nodes->count; node++) {
        char room[INPUT_ID_MAX];
        uint32_t form = ids_intern(&forms, fold_id(ids_get(nodes, node), room));
        ok = form != ID_NONE;
        /* Up to the first repeat, each form has the position of its node. */
        if (ok && form != node && later == ID_NONE) {
            earlier = form;
            later = node;
        }
    }
    if (ok && later != ID_NONE)
        log_event("%s: warning: the ids \"%s\" and \"%s\" look alike but are two nodes (%" PRIu32
                  " such in all); if they are one place, spell it one way",
                  file_name, id_text(ids_get(nodes, earlier)).text,
                  id_text(ids_get(nodes, later)).text, nodes->count - forms.count);
    ids_finish(&forms);
    return ok;
}
