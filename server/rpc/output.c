#include "server/rpc/output.h"

#include "protocol/json.h"
#include "server/base/macros.h"

#include <stdarg.h>
#include <stdio.h>

/* Room is made for this many items at a time, each of at most ITEM_MAX bytes. */
enum { ITEMS_AT_ONCE = 128, ITEM_MAX = 24 };

void output_number(struct buffer *out, int64_t value, struct notation notation) {
    char *at = buffer_room(out, OUTPUT_NUMBER_ROOM);
    if (at)
        buffer_keep(out, output_put_number(at, value, notation));
}

void output_string(struct buffer *out, const char *text, size_t length) {
    char *at = buffer_room(out, json_string_room(length));
    if (at)
        buffer_keep(out, json_string_encode(at, text, length));
}

void output_id(struct buffer *out, const struct ids *ids, uint32_t position, bool quoted) {
    struct id id = ids_get(ids, position);
    if (id.text)
        output_string(out, id.text, id.length);
    else
        output_number(out, id.number, (struct notation){.quoted = quoted});
}

void output_answers(struct buffer *out, const int64_t *answers, size_t count,
                    struct notation notation) {
    for (size_t done = 0; done < count;) {
        size_t end = MIN(count, done + ITEMS_AT_ONCE);
        char *at = buffer_room(out, (end - done) * ITEM_MAX + OUTPUT_NUMBER_ROOM);
        if (!at)
            return;
        for (; done < end; done++) {
            at = answers[done] < 0 ? stpcpy(at, "null")
                                   : output_put_number(at, answers[done], notation);
            *at++ = ',';
        }
        buffer_keep(out, at);
    }
}

void output_ids(struct buffer *out, const struct ids *ids, const uint32_t *positions, size_t count,
                bool quoted) {
    if (ids->table || ids->first < 0) {
        for (size_t i = 0; i < count; i++) {
            output_id(out, ids, positions[i], quoted);
            buffer_append_text(out, ",");
        }
        return;
    }
    int64_t numbers[ITEMS_AT_ONCE];
    for (size_t done = 0; done < count; done += ITEMS_AT_ONCE) {
        size_t part = MIN(count - done, (size_t)ITEMS_AT_ONCE);
        for (size_t i = 0; i < part; i++)
            numbers[i] = ids->first + positions[done + i];
        output_answers(out, numbers, part, (struct notation){.quoted = quoted});
    }
}

void output_close(struct buffer *out, const char *closing) {
    if (out->length > 0 && out->data[out->length - 1] == ',')
        out->length--;
    buffer_append_text(out, closing);
}

void output_fault(struct output *output, enum reason reason, size_t position, const char *format,
                  ...) {
    if (!output)
        return;
    struct fault *fault = &output->faults[reason];
    if (fault->count++ == 0) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(fault->message, sizeof fault->message, format, arguments);
        va_end(arguments);
    }
    output_answers(&fault->positions, &(int64_t){(int64_t)position}, 1, (struct notation){0});
}

/* A slice that lost something must not be joined as if it were whole. */
static void move_text(struct buffer *to, struct buffer *from) {
    buffer_append(to, from->data, from->length);
    to->refused = MAX(to->refused, from->refused);
    buffer_truncate(from, 0);
}

size_t output_report_faults(struct output *output, const char *list, struct buffer *errors) {
    static const char *const names[REASON_COUNT] = {"unknown_node", "out_of_range", "malformed",
                                                    "no_coordinates"};
    size_t total = 0;
    for (enum reason reason = 0; reason < REASON_COUNT; reason++) {
        struct fault *fault = &output->faults[reason];
        if (fault->count == 0)
            continue;
        buffer_append_text(errors, "{\"reason\":\"");
        buffer_append_text(errors, names[reason]);
        buffer_append_text(errors, "\",\"message\":");
        output_string(errors, fault->message, strlen(fault->message));
        buffer_append_text(errors, ",\"at\":[");
        move_text(errors, &fault->positions);
        output_close(errors, list ? "],\"in\":" : "]");
        if (list)
            output_string(errors, list, strlen(list));
        buffer_append_text(errors, "},");
        total += fault->count;
        fault->count = 0;
    }
    return total;
}

void output_join(struct output *output, struct output *later) {
    move_text(&output->text, &later->text);
    move_text(&output->details, &later->details);
    for (enum reason reason = 0; reason < REASON_COUNT; reason++) {
        struct fault *fault = &output->faults[reason];
        struct fault *more = &later->faults[reason];
        if (fault->count == 0 && more->count > 0)
            memcpy(fault->message, more->message, sizeof fault->message);
        fault->count += more->count;
        more->count = 0;
        move_text(&fault->positions, &more->positions);
    }
}

static size_t shortfall(const struct buffer *buffer) {
    return buffer->refused ? buffer->refused - MIN(buffer->refused - 1, buffer->capacity) : 0;
}

size_t output_refused(const struct output *output) {
    size_t bytes = shortfall(&output->text) + shortfall(&output->details);
    for (enum reason reason = 0; reason < REASON_COUNT; reason++)
        bytes += shortfall(&output->faults[reason].positions);
    return bytes;
}

size_t output_held(const struct output *output) {
    size_t bytes = output->text.capacity + output->details.capacity;
    for (enum reason reason = 0; reason < REASON_COUNT; reason++)
        bytes += output->faults[reason].positions.capacity;
    return bytes;
}

void output_finish(struct output *output) {
    buffer_finish(&output->text);
    buffer_finish(&output->details);
    for (enum reason reason = 0; reason < REASON_COUNT; reason++) {
        buffer_finish(&output->faults[reason].positions);
        output->faults[reason].count = 0;
    }
}
