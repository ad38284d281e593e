#include "client/lib/reply.h"

#include "client/lib/marks.h"
#include "client/lib/walk.h"
#include "protocol/number.h"

#include <limits.h>

enum { BLOCK = 64, RESULT_DEPTH = 1, MEMBER_DEPTH = 2 };

/* Passes over unsigned numbers that are each followed at once by a comma, as nearly all answers
 * are, and returns how many. Whatever else it meets is left to the general scanner. */
static size_t skip_plain_numbers(struct json_cursor *cursor) {
    size_t count = 0;
    const char *at = cursor->at;
    while (cursor->end - at >= BLOCK) {
        struct marks marks = marks_find(at, BLOCK, ',', '.');
        uint64_t fractions = marks.others << 1;
        /* The sum carries through each fraction's digits, to the byte after them. */
        uint64_t second_points = (marks.digits + fractions) & marks.others;
        uint64_t faults = ~(marks.digits | marks.separators | marks.others) |
                          marks_bad_starts(marks) | (fractions & ~marks.digits) | second_points;
        uint64_t commas = marks.separators;
        if (faults)
            commas &= (faults - 1) & ~faults;
        if (!commas)
            break;
        count += (size_t)__builtin_popcountll(commas);
        at += BLOCK - __builtin_clzll(commas);
        if (faults)
            break;
    }
    cursor->at = at;
    return count;
}

static char peek_noting_space(struct json_cursor *cursor, struct reply *reply) {
    const char *before = cursor->at;
    char next = json_peek(cursor);
    reply->spaced |= cursor->at != before;
    return next;
}

static bool take_answers(struct json_cursor *cursor, int depth, struct reply *reply, size_t *count);

static bool take_answer(struct json_cursor *cursor, int depth, struct reply *reply) {
    struct json_span value;
    if (peek_noting_space(cursor, reply) != '[' || depth > MEMBER_DEPTH + 1) {
        if (!json_take_value(cursor, depth, &value))
            return false;
        reply->irregular |= !span_is_number(value) && value.text[0] != 'n';
        return true;
    }
    size_t width_before = reply->width;
    if (!take_answers(cursor, depth, reply, &reply->width))
        return false;
    reply->irregular |= reply->rows++ > 0 && reply->width != width_before;
    return true;
}

/* Takes the array at the cursor: all the answers, or one row. */
static bool take_answers(struct json_cursor *cursor, int depth, struct reply *reply,
                         size_t *count) {
    *count = 0;
    cursor->at++;
    char next = peek_noting_space(cursor, reply);
    while (next != ']') {
        *count += skip_plain_numbers(cursor) + 1;
        if (!take_answer(cursor, depth + 1, reply))
            return false;
        next = peek_noting_space(cursor, reply);
        if (next != ',' && next != ']')
            return false;
        cursor->at += next == ',';
    }
    cursor->at++;
    return true;
}

static bool take_result_member(struct json_cursor *cursor, struct json_span key,
                               struct reply *reply) {
    if (json_span_is(key, "\"answers\"") && json_peek(cursor) == '[') {
        const char *start = cursor->at;
        if (reply->answers.text || !take_answers(cursor, MEMBER_DEPTH, reply, &reply->count))
            return false;
        reply->answers = (struct json_span){start, (size_t)(cursor->at - start)};
        return true;
    }
    struct json_span value;
    if (!json_take_value(cursor, MEMBER_DEPTH, &value))
        return false;
    if (json_span_is(key, "\"details\""))
        reply->details = value;
    else if (json_span_is(key, "\"errors\""))
        reply->errors = value;
    else if (json_span_is(key, "\"queries\""))
        reply->queries = value;
    return true;
}

typedef bool member_taker(struct json_cursor *cursor, struct json_span key, struct reply *reply);

static bool take_object(struct json_cursor *cursor, member_taker *take, struct reply *reply) {
    for (bool first = true;; first = false) {
        struct json_span key;
        enum json_step step = json_next_member(cursor, first, &key);
        if (step != JSON_ITEM)
            return step == JSON_END;
        if (!take(cursor, key, reply))
            return false;
    }
}

static bool take_result(struct json_cursor *cursor, struct reply *reply) {
    if (json_peek(cursor) != '{')
        return json_take_value(cursor, RESULT_DEPTH, &reply->result);
    const char *start = cursor->at;
    bool valid = take_object(cursor, take_result_member, reply);
    reply->result = (struct json_span){start, (size_t)(cursor->at - start)};
    return valid;
}

static bool take_envelope_member(struct json_cursor *cursor, struct json_span key,
                                 struct reply *reply) {
    if (json_span_is(key, "\"result\""))
        return !reply->result.text && take_result(cursor, reply);
    struct json_span value;
    if (!json_take_value(cursor, RESULT_DEPTH, &value))
        return false;
    if (json_span_is(key, "\"id\""))
        reply->id = value;
    if (!json_span_is(key, "\"error\"") || json_span_is(value, "null"))
        return true;
    int64_t code = walk_integer(value, "code", 0);
    reply->code = code >= INT_MIN && code <= INT_MAX ? (int)code : 0;
    reply->message = walk_member(value, "message");
    return reply->code != 0;
}

bool reply_parse(const char *line, size_t length, struct reply *reply) {
    *reply = (struct reply){0};
    struct json_cursor cursor = {.at = line, .end = line + length};
    if (!take_object(&cursor, take_envelope_member, reply))
        return false;
    json_peek(&cursor);
    return cursor.at == cursor.end && reply->id.text && !reply->result.text == (reply->code != 0);
}

static bool read_fault(struct faults *faults, struct json_span entry) {
    size_t number = faults->entries.length / sizeof(struct fault) + 1;
    struct fault fault = {.first = SIZE_MAX};
    walk_printable(fault.reason, sizeof fault.reason, walk_member(entry, "reason"));
    walk_printable(fault.message, sizeof fault.message, walk_member(entry, "message"));
    for (struct walk at = walk_over(walk_member(entry, "at")); walk_next(&at);) {
        int64_t position;
        if (!number_parse_plain(at.value.text, at.value.length, &position) ||
            (uint64_t)position >= faults->positions.length)
            return false;
        faults->positions.bytes[position] = (char)number;
        fault.first = (size_t)position < fault.first ? (size_t)position : fault.first;
    }
    buffer_add(&faults->entries, &fault, sizeof fault);
    return fault.first != SIZE_MAX && number <= UINT8_MAX && !faults->entries.failed;
}

bool faults_read(struct faults *faults, const struct reply *reply, const char *side, size_t count) {
    faults->entries.length = faults->positions.length = 0;
    if (!reply->errors.text || json_span_is(reply->errors, "null"))
        return true;
    char *positions = buffer_room(&faults->positions, count);
    if (!positions || reply->errors.text[0] != '[')
        return false;
    memset(positions, 0, count);
    faults->positions.length = count;
    for (struct walk entries = walk_over(reply->errors); walk_next(&entries);) {
        char in[16];
        walk_printable(in, sizeof in, walk_member(entries.value, "in"));
        if (side && *in && strcmp(in, side) != 0)
            continue;
        if (!read_fault(faults, entries.value))
            return false;
    }
    return true;
}

void faults_finish(struct faults *faults) {
    buffer_free(&faults->entries);
    buffer_free(&faults->positions);
}
