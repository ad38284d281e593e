/* Reading the values of rows: a fast way for rows written plainly, and a careful one, which also
 * words every message, for the rest. */
#include "protocol/digits.h"
#include "protocol/number.h"
#include "protocol/text.h"
#include "server/base/macros.h"
#include "server/base/parallel.h"
#include "server/formats/problem_text.h"

#include <inttypes.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>

struct reading {
    const struct rows *rows;
    struct row_cursor start;
    size_t count;
    const struct row_layout *layout;
    const struct row_reader *reader;
    atomic_size_t turn;   /* the piece that may end next */
    atomic_size_t failed; /* the first piece known to have failed */
    pthread_mutex_t lock; /* over setting `failed` and `error` */
    struct error *error;
};

static bool read_value(const char *text, size_t length, const struct field *field, int64_t *value,
                       struct error *error) {
    struct decimal number;
    if (!decimal_parse(text, length, '.', &number) || decimal_places(&number) > 0)
        return error_set(error, "%s is \"%s\"; write a whole number", field->name,
                         text_excerpt(text, length).text);
    if (number.negative || !decimal_scale(&number, 0, ROUND_DOWN, value) || *value < field->low ||
        *value > field->high)
        return error_set(error, "%s is %s; it must be from %" PRId64 " to %" PRId64, field->name,
                         text_excerpt(text, length).text, field->low, field->high);
    return true;
}

static bool refuse_shape(const char *start, const char *end, const struct row_layout *layout,
                         struct error *error) {
    char names[ERROR_MESSAGE_ROOM / 2];
    char *out = names;
    for (size_t i = 0; i < layout->field_count; i++)
        out += snprintf(out, sizeof names / ROW_FIELDS_MAX, "%s%.64s", i ? ", " : "",
                        layout->fields[i].name);
    while (end > start && is_separator(end[-1]))
        end--;
    return error_set(error, "found \"%s\" where %s belongs; write %zu number%s on this line: %s",
                     text_excerpt(start, (size_t)(end - start)).text, layout->name,
                     layout->field_count, layout->field_count == 1 ? "" : "s", names);
}

bool rows_read_one(const struct rows *rows, struct row_cursor *cursor,
                   const struct row_layout *layout, int64_t *values, struct error *error) {
    const char *at = first_value(rows, cursor->at);
    const char *end = line_end(rows, at);
    bool good = true;
    if (at == end)
        good = error_set(error, "the file ends where %s belongs; was it cut short?", layout->name);
    else if (rows_field_count(rows, *cursor) != layout->field_count)
        good = refuse_shape(at, end, layout, error);
    for (size_t i = 0; good && i < layout->field_count; i++) {
        const char *stop = value_end(at, end);
        good = read_value(at, (size_t)(stop - at), &layout->fields[i], &values[i], error);
        at = skip_separators(stop, end);
    }
    if (!good)
        return error_set(error, "%s: line %zu: %s", rows->file->name, rows_line(rows, *cursor),
                         error->message);
    *cursor = (struct row_cursor){next_line(rows, end), cursor->row + 1};
    return true;
}

/* Fills the batch until it holds `wanted` rows or meets one that is not plain. */
static inline __attribute__((always_inline)) const char *
read_plain_rows(const char *at, const struct field *fields, size_t field_count,
                struct row_batch *batch, size_t wanted) {
    for (size_t row = batch->count; row < wanted; row++) {
        const char *next = at;
#pragma GCC unroll 4
        for (size_t i = 0; i < field_count; i++) {
            int64_t value;
            size_t length = digits_scan(next, &value);
            next += length;
            bool is_last = i + 1 == field_count;
            if (is_last && __builtin_expect(*next == '\r', false))
                next++;
            if (length == 0 || *next++ != (is_last ? '\n' : ' ') || value < fields[i].low ||
                value > fields[i].high) {
                batch->count = row;
                return at;
            }
            batch->values[i][row] = value;
        }
        at = next;
    }
    batch->count = wanted;
    return at;
}

static const char *read_plain(const char *at, const struct row_layout *layout,
                              struct row_batch *batch, size_t wanted) {
    switch (layout->field_count) {
    case 1:
        return read_plain_rows(at, layout->fields, 1, batch, wanted);
    case 3:
        return read_plain_rows(at, layout->fields, 3, batch, wanted);
    case 4:
        return read_plain_rows(at, layout->fields, 4, batch, wanted);
    default:
        return at;
    }
}

static bool read_batch(const struct reading *reading, struct row_cursor *cursor,
                       struct row_batch *batch, size_t wanted, struct error *error) {
    const struct row_layout *layout = reading->layout;
    for (batch->count = 0; batch->count < wanted; batch->count++) {
        cursor->at = read_plain(cursor->at, layout, batch, wanted);
        cursor->row = reading->start.row + batch->first + batch->count;
        if (batch->count == wanted)
            break;
        int64_t values[ROW_FIELDS_MAX];
        if (!rows_read_one(reading->rows, cursor, layout, values, error))
            return false;
        for (size_t i = 0; i < layout->field_count; i++)
            batch->values[i][batch->count] = values[i];
    }
    return true;
}

static bool take_piece(const struct reading *reading, size_t piece, size_t thread,
                       struct error *error) {
    struct row_batch batch;
    struct row_cursor cursor = rows_skip(reading->rows, reading->start, piece * ROWS_PIECE);
    size_t end = MIN((piece + 1) * ROWS_PIECE, reading->count);
    for (batch.first = piece * ROWS_PIECE; batch.first < end; batch.first += ROWS_BATCH) {
        if (!read_batch(reading, &cursor, &batch, MIN((size_t)ROWS_BATCH, end - batch.first),
                        error))
            return false;
        reading->reader->take(reading->reader->context, &batch, thread);
    }
    return true;
}

/* The wait is usually a few microseconds, less than sleeping would take; a slow reader of the
 * output makes it long. */
static bool end_piece_in_turn(struct reading *reading, size_t piece, size_t thread,
                              struct error *error) {
    for (unsigned tries = 0; reading->turn != piece; tries++) {
        if (reading->failed < piece)
            return true;
        if (tries < 1000)
            sched_yield();
        else
            nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
    }
    if (!reading->reader->end_piece(reading->reader->context, thread, error))
        return false;
    reading->turn++;
    return true;
}

static void read_piece(void *context, size_t piece, size_t thread) {
    struct reading *reading = context;
    struct error error;
    if (reading->failed < piece ||
        (take_piece(reading, piece, thread, &error) &&
         (!reading->reader->end_piece || end_piece_in_turn(reading, piece, thread, &error))))
        return;
    pthread_mutex_lock(&reading->lock);
    if (piece < reading->failed) {
        reading->failed = piece;
        *reading->error = error;
    }
    pthread_mutex_unlock(&reading->lock);
}

bool rows_read(const struct rows *rows, struct row_cursor cursor, size_t count,
               const struct row_layout *layout, const struct row_reader *reader,
               struct error *error) {
    struct reading reading = {
        rows, cursor, count, layout, reader, 0, SIZE_MAX, PTHREAD_MUTEX_INITIALIZER, error,
    };
    parallel_for_items(count, (count + ROWS_PIECE - 1) / ROWS_PIECE, read_piece, &reading);
    return reading.failed == SIZE_MAX;
}
