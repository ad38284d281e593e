#include "server/rpc/scan.h"

#include "protocol/text.h"

enum {
    STEP_BYTES = 64 << 10,
    /* More members than this include an unknown or a repeated one, which is all that gets told. */
    MEMBERS_KEPT = PARAMETER_UNKNOWN + 1,
    /* Longer than any name, even written all in escapes. */
    STRING_KEPT = 2048,
};

struct word {
    char text[STRING_KEPT];
    size_t length;
};

void scan_init(struct scan *scan, struct json_cursor cursor, int depth) {
    *scan = (struct scan){.cursor = cursor, .depth = depth};
}

void scan_finish(struct scan *scan) {
    buffer_finish(&scan->outline);
    for (size_t i = 0; i <= LIST_COUNT; i++)
        buffer_finish(&scan->lists[i].marks);
}

bool scan_refused(const struct scan *scan) {
    bool refused = scan->outline.refused;
    for (size_t i = 0; i < LIST_COUNT; i++)
        refused |= scan->lists[i].marks.refused > 0;
    return refused;
}

/* cJSON would cut a string at a NUL, so that becomes an invalid byte, which matches nothing. */
static void word_read(struct word *word, struct json_span string) {
    if (string.length > sizeof word->text) {
        text_make_printable(word->text, TEXT_EXCERPT_MAX, string.text + 1, string.length - 2);
        word->length = strlen(word->text);
        return;
    }
    word->length = json_string_decode(string, word->text);
    for (size_t i = 0; i < word->length; i++)
        if (word->text[i] == '\0')
            word->text[i] = '\xff';
    word->text[word->length] = '\0';
}

static bool is_kept(const struct scan *scan) {
    return scan->members_seen[SCAN_IN_ENVELOPE] <= MEMBERS_KEPT &&
           (scan->place != SCAN_IN_PARAMS || scan->members_seen[SCAN_IN_PARAMS] <= MEMBERS_KEPT);
}

static void outline_text(struct scan *scan, const char *text) {
    if (is_kept(scan))
        buffer_append_text(&scan->outline, text);
}

static void outline_word(struct scan *scan, const struct word *word) {
    char *out = is_kept(scan) ? buffer_room(&scan->outline, json_string_room(word->length)) : NULL;
    if (out)
        buffer_keep(&scan->outline, json_string_encode(out, word->text, word->length));
}

static void outline_value(struct scan *scan, struct json_span value) {
    struct word word;
    switch (value.text[0]) {
    case '"':
        word_read(&word, value);
        outline_word(scan, &word);
        break;
    case '{':
        outline_text(scan, "{}");
        break;
    case 't':
        outline_text(scan, "true");
        break;
    case 'f':
        outline_text(scan, "false");
        break;
    case 'n':
        outline_text(scan, "null");
        break;
    default:
        outline_text(scan, "0");
    }
}

/* The end of the digits at `at`, or NULL if JSON would not take them for a whole number. */
static inline const char *skip_digits(const char *at) {
    const char *end = at;
    uint64_t stops;
    while (!(stops = digits_stops(digits_load(end))))
        end += 8;
    end += __builtin_ctzll(stops) / 8;
    return end == at || (*at == '0' && end > at + 1) ? NULL : end;
}

/* Past a whole number, or a flat array of them, and its comma; NULL for anything else. */
static inline const char *skip_plain_element(const char *at) {
    if (*at == '[') {
        do {
            if (__builtin_expect(*++at == ' ', false))
                at++;
            at = skip_digits(at);
        } while (at && *at == ',');
        at = at && *at == ']' ? at + 1 : NULL;
    } else {
        at = skip_digits(at);
    }
    if (!at || *at++ != ',')
        return NULL;
    return __builtin_expect(*at == ' ', false) ? at + 1 : at;
}

/* The cursor stands at an element, on entry and whenever it returns SCAN_MORE. */
static enum scan_step scan_list(struct scan *scan, const char *pause) {
    struct list *list = scan->open_list;
    struct json_cursor *cursor = &scan->cursor;
    size_t count = list->count;
    enum json_step step = JSON_ITEM;
    const char *at = cursor->at;
    for (; step == JSON_ITEM && at <= pause; count++) {
        if (count % LIST_MARK_STRIDE == 0 && list != &scan->lists[LIST_COUNT])
            buffer_append(&list->marks, (const void *)&at, sizeof at);
        const char *next = skip_plain_element(at);
        if (!next) {
            struct json_span ignored;
            cursor->at = at;
            if (!json_take_value(cursor, scan->depth + (int)scan->place + 1, &ignored))
                return SCAN_INVALID;
            step = json_next_element(cursor, false);
            next = cursor->at;
        }
        at = next;
    }
    cursor->at = list->end = at;
    list->count = count;
    return step == JSON_ITEM ? SCAN_MORE : step == JSON_END ? SCAN_DONE : SCAN_INVALID;
}

/* An array is only opened here; the caller's loop goes through it. */
static bool take_value(struct scan *scan, enum parameter parameter, struct json_span *value) {
    if (json_peek(&scan->cursor) != '[') {
        if (!json_take_value(&scan->cursor, scan->depth + (int)scan->place, value))
            return false;
        outline_value(scan, *value);
        return true;
    }
    struct list *list = &scan->lists[parameter < LIST_COUNT ? parameter : LIST_COUNT];
    list->count = list->marks.length = 0;
    *value = (struct json_span){scan->cursor.at, 1};
    if (json_next_element(&scan->cursor, true) == JSON_ITEM)
        scan->open_list = list;
    outline_text(scan, scan->open_list ? "[0]" : "[]");
    return true;
}

static void enter_object(struct scan *scan) {
    outline_text(scan, "{");
    scan->members_seen[++scan->place] = 0;
}

static bool take_member(struct scan *scan) {
    struct json_span key;
    size_t *seen = &scan->members_seen[scan->place];
    enum json_step step = json_next_member(&scan->cursor, *seen == 0, &key);
    if (step == JSON_END) {
        if (--scan->place == SCAN_AT_START)
            *seen = 0;
        outline_text(scan, "}");
    }
    if (step != JSON_ITEM)
        return step == JSON_END;
    struct word name;
    word_read(&name, key);
    if (++*seen > 1)
        outline_text(scan, ",");
    outline_word(scan, &name);
    outline_text(scan, ":");
    if (scan->place == SCAN_IN_PARAMS) {
        enum parameter parameter = parameter_named(name.text);
        return take_value(scan, parameter, &scan->values[parameter]);
    }
    if (strcmp(name.text, "params") == 0 && json_peek(&scan->cursor) == '{') {
        enter_object(scan);
        return true;
    }
    scan->names_a_method |= strcmp(name.text, "method") == 0;
    bool is_id = strcmp(name.text, "id") == 0;
    return take_value(scan, PARAMETER_UNKNOWN,
                      is_id ? &scan->id : &scan->values[PARAMETER_UNKNOWN]);
}

enum scan_step scan_some(struct scan *scan) {
    struct json_cursor *cursor = &scan->cursor;
    const char *pause =
        cursor->end - cursor->at > STEP_BYTES ? cursor->at + STEP_BYTES : cursor->end;
    if (scan->place == SCAN_AT_START && !scan->open_list) {
        if (json_peek(cursor) == '{')
            enter_object(scan);
        else if (!take_value(scan, PARAMETER_UNKNOWN, &scan->values[PARAMETER_UNKNOWN]))
            return SCAN_INVALID;
    }
    while (scan->open_list || scan->place != SCAN_AT_START) {
        if (scan->open_list) {
            enum scan_step step = scan_list(scan, pause);
            if (step != SCAN_DONE)
                return step;
            scan->open_list = NULL;
        } else if (cursor->at > pause) {
            return SCAN_MORE;
        } else if (!take_member(scan)) {
            return SCAN_INVALID;
        }
    }
    return SCAN_DONE;
}

struct json_cursor list_seek(const struct list *list, size_t index) {
    struct json_cursor cursor = {.end = list->end};
    memcpy((void *)&cursor.at, list->marks.data + index / LIST_MARK_STRIDE * sizeof cursor.at,
           sizeof cursor.at);
    for (size_t skipped = 0; skipped < index % LIST_MARK_STRIDE; skipped++)
        list_take(&cursor);
    return cursor;
}

struct json_span list_take(struct json_cursor *cursor) {
    struct json_span element;
    json_take_value(cursor, 0, &element);
    json_next_element(cursor, false);
    json_peek(cursor);
    return element;
}
