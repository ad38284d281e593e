#include "server/daemon/line_reader.h"

#include "server/base/macros.h"

enum { READ_SIZE_MAX = 512 << 10, SPENT_MAX = 4 << 20 };

/* The most that a reader keeps beyond its line. A request is judged by its own size, so what is
 * kept for others must not be what denies it memory. */
static size_t spare_max(void) {
    return MAX(memory_budget() / 16, (size_t)LINE_READ_MIN);
}

void line_reader_finish(struct line_reader *reader) {
    buffer_finish(&reader->bytes);
    reader->start = reader->searched = 0;
}

static void forget_taken_lines(struct line_reader *reader) {
    struct buffer *bytes = &reader->bytes;
    if (reader->start == 0)
        return;
    bytes->length = line_reader_pending(reader);
    memmove(bytes->data, bytes->data + reader->start, bytes->length);
    reader->searched -= reader->start;
    reader->start = 0;
}

/* One byte more stays, for the newline that a last line may lack. */
static void shrink(struct buffer *bytes) {
    char *data = memory_resize(MEMORY_BUFFER, bytes->data, bytes->length + 1 + DIGITS_PADDING, 1);
    if (data)
        *bytes = (struct buffer){data, bytes->length, bytes->length + 1, 0};
}

static void drop_pending(struct line_reader *reader) {
    size_t pending = line_reader_pending(reader);
    if (pending > 0)
        reader->skipped_a_return = reader->bytes.data[reader->bytes.length - 1] == '\r';
    reader->skipped += pending;
    line_reader_finish(reader);
}

static char *try_room(struct line_reader *reader, size_t size) {
    char *room = buffer_room(&reader->bytes, size);
    reader->bytes.refused = 0;
    return room;
}

char *line_reader_room(struct line_reader *reader, size_t *size) {
    forget_taken_lines(reader);
    size_t held = reader->bytes.length;
    *size = MAX(MIN(reader->read_size, spare_max()), (size_t)LINE_READ_MIN);
    char *room = try_room(reader, *size);
    if (!room)
        room = try_room(reader, *size = LINE_READ_MIN - (held < LINE_READ_MIN ? held : 0));
    if (!room && held > 0) {
        reader->skipping = LINE_NO_MEMORY;
        drop_pending(reader);
        room = try_room(reader, *size = LINE_READ_MIN);
    }
    return room;
}

void line_reader_filled(struct line_reader *reader, size_t count) {
    reader->bytes.length += count;
    reader->read_size = MIN(MAX(4 * count, reader->read_size / 2), (size_t)READ_SIZE_MAX);
}

/* The line so far has no end yet. A carriage return may still turn out to be part of that. */
static enum line_kind wait_for_more(struct line_reader *reader) {
    size_t pending = line_reader_pending(reader);
    bool is_newly_too_long =
        reader->skipping != LINE_TOO_LONG && reader->skipped + pending > reader->max_length + 1;
    if (is_newly_too_long)
        reader->skipping = LINE_TOO_LONG;
    reader->searched = reader->bytes.length;
    if (reader->skipping != LINE_NONE || pending == 0) {
        drop_pending(reader);
    } else if (reader->start > MIN(spare_max(), (size_t)SPENT_MAX)) {
        forget_taken_lines(reader);
        shrink(&reader->bytes);
    }
    return is_newly_too_long ? LINE_TOO_LONG : LINE_NONE;
}

/* LINE_NONE for a line that needs no reply, or has had it. */
static enum line_kind take_line(struct line_reader *reader, size_t end, struct json_span *line) {
    if (reader->bytes.capacity - reader->bytes.length > spare_max())
        shrink(&reader->bytes);
    size_t length = end - reader->start;
    char *text = length > 0 ? reader->bytes.data + reader->start : NULL;
    if (text) {
        length -= text[length - 1] == '\r';
        text[length] = '\n';
    } else if (reader->skipped > 0) {
        reader->skipped -= reader->skipped_a_return;
    }
    enum line_kind skipping = reader->skipping;
    *line = (struct json_span){text, length + reader->skipped};
    reader->start = reader->searched = MIN(end + 1, reader->bytes.length);
    reader->skipping = LINE_NONE;
    reader->skipped = 0;
    if (skipping == LINE_TOO_LONG)
        return LINE_NONE;
    if (line->length > reader->max_length)
        return LINE_TOO_LONG;
    if (skipping != LINE_NONE || !text)
        return skipping;
    struct json_cursor cursor = json_cursor_over(*line);
    json_peek(&cursor);
    return cursor.at < cursor.end ? LINE_READY : LINE_NONE;
}

enum line_kind line_reader_next(struct line_reader *reader, bool ended, struct json_span *line) {
    const struct buffer *bytes = &reader->bytes;
    enum line_kind kind = LINE_NONE;
    while (kind == LINE_NONE) {
        size_t unsearched = bytes->length - reader->searched;
        const char *newline =
            unsearched > 0 ? memchr(bytes->data + reader->searched, '\n', unsearched) : NULL;
        bool has_rest = line_reader_pending(reader) > 0 || reader->skipping != LINE_NONE;
        if (!newline && !(ended && has_rest))
            return wait_for_more(reader);
        kind = take_line(reader, newline ? (size_t)(newline - bytes->data) : bytes->length, line);
    }
    return kind;
}
