#include "client/cli/input.h"

#include "client/cli/output.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

/* Text is let go of in steps this large, so that moving what is left costs little. */
enum { RELEASE_STEP = 12 * INPUT_READ_SIZE };

void input_init(struct input *input, const char *path) {
    bool is_standard = strcmp(path, "-") == 0;
    *input = (struct input){
        .name = is_standard ? "standard input" : path,
        .descriptor = is_standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC),
    };
    if (input->descriptor < 0)
        die(STATUS_FAILED, "cannot open %s: %s", path, strerror(errno));
}

void input_init_with(struct input *input, struct buffer lines) {
    require_memory(&lines);
    *input = (struct input){.descriptor = -1, .ended = true, .text = lines, .end = lines.length};
}

void input_finish(struct input *input) {
    if (input->descriptor > STDIN_FILENO)
        close(input->descriptor);
    if (input->is_utf16)
        iconv_close(input->converter);
    buffer_free(&input->text);
    buffer_free(&input->undecoded);
}

static void detect_utf16(struct input *input) {
    const struct buffer *text = &input->text;
    input->is_utf16 = text->length >= 2 && (memcmp(text->bytes, "\xff\xfe", 2) == 0 ||
                                            memcmp(text->bytes, "\xfe\xff", 2) == 0);
    if (!input->is_utf16)
        return;
    input->converter = iconv_open("UTF-8", "UTF-16");
    if ((intptr_t)input->converter == -1)
        die(STATUS_FAILED, "%s is UTF-16, which this system cannot convert; save it as UTF-8",
            input->name);
}

/* Converts the text after `from`. What is not UTF-16 becomes a byte that is not UTF-8. */
static void decode_utf16(struct input *input, size_t from) {
    struct buffer *text = &input->text;
    buffer_add(&input->undecoded, text->bytes + from, text->length - from);
    require_memory(&input->undecoded);
    text->length = from;
    char *at = input->undecoded.bytes;
    size_t left = input->undecoded.length;
    size_t room = 2 * left;
    char *out = require_room(text, room);
    while (iconv(input->converter, &at, &left, &out, &room) == (size_t)-1 &&
           (errno == EILSEQ || input->ended)) {
        size_t skipped = left < 2 ? left : 2;
        at += skipped;
        left -= skipped;
        *out++ = '\xff';
        room--;
    }
    buffer_end_at(text, out);
    buffer_drop(&input->undecoded, input->undecoded.length - left);
}

static void unify_line_ends(struct input *input, size_t from) {
    char *out = input->text.bytes + from;
    const char *end = input->text.bytes + input->text.length;
    if (!input->after_return && !memchr(out, '\r', (size_t)(end - out)))
        return;
    bool after_return = input->after_return;
    for (const char *at = out; at < end; at++) {
        char next = *at;
        *out = (char)(next == '\r' ? '\n' : next);
        out += !(after_return && next == '\n');
        after_return = next == '\r';
    }
    input->after_return = after_return;
    buffer_end_at(&input->text, out);
}

static void find_whole_lines(struct input *input, size_t from) {
    struct buffer *text = &input->text;
    const char *last = memrchr(text->bytes + from, '\n', text->length - from);
    size_t whole = last ? (size_t)(last + 1 - text->bytes) : input->end - input->start;
    if (text->length - whole > INPUT_LINE_MAX)
        text->length = whole + INPUT_LINE_MAX + 1;
    if (input->ended && text->length > whole) {
        buffer_add_text(text, "\n");
        require_memory(text);
        whole = text->length;
    }
    input->end = input->start + whole;
}

static bool read_within(struct input *input, int timeout_ms) {
    struct pollfd watch = {.fd = input->descriptor, .events = POLLIN};
    if (input->ended || poll(&watch, 1, timeout_ms) <= 0)
        return false;
    size_t from = input->text.length;
    ssize_t count =
        read(input->descriptor, require_room(&input->text, INPUT_READ_SIZE), INPUT_READ_SIZE);
    if (count < 0 && errno != EAGAIN && errno != EINTR)
        die(STATUS_FAILED, "cannot read %s: %s", input->name, strerror(errno));
    if (count < 0)
        return false;
    input->ended = count == 0;
    input->text.length += (size_t)count;
    if (input->start + from == 0 && !input->is_utf16)
        detect_utf16(input);
    if (input->is_utf16)
        decode_utf16(input, from);
    unify_line_ends(input, from);
    find_whole_lines(input, from);
    return true;
}

bool input_read(struct input *input) {
    return read_within(input, 0);
}

void input_load(struct input *input, const char *path) {
    input_init(input, path);
    while (!input->ended)
        read_within(input, -1);
}

void input_release(struct input *input, uint64_t place) {
    if (place - input->start < RELEASE_STEP)
        return;
    buffer_drop(&input->text, place - input->start);
    input->start = place;
}

struct json_span input_line(const struct input *input, uint64_t *place) {
    const char *start = input_at(input, *place);
    size_t length = (size_t)((const char *)rawmemchr(start, '\n') - start);
    *place += length + 1;
    return (struct json_span){start, length};
}
