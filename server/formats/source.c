#include "server/formats/source.h"

#include "protocol/digits.h"
#include "server/base/macros.h"
#include "server/base/memory.h"
#include "server/base/progress.h"
#include "server/formats/input_limits.h"
#include "server/formats/signature.h"

#include <string.h>

/* A block stays in the cache between reading, decoding and parsing. */
enum { BLOCK_ROOM = 64 * 1024, TEXT_SLACK = 1 + DIGITS_PADDING };

static bool reserve(struct source *source, size_t more, struct error *error) {
    size_t needed = source->length + more + TEXT_SLACK;
    size_t room = memory_size(source->text);
    if (needed <= room)
        return true;
    char *text = memory_resize(MEMORY_GRAPH, source->text, MAX(needed, room + room / 2), 1);
    if (!text)
        return error_out_of_memory(error);
    source->text = text;
    return true;
}

static bool read_block(struct source *source, bool *last, struct error *error) {
    size_t count;
    progress_show("reading", source->name, source->bytes.taken, source->bytes.size);
    if (!byte_stream_read(&source->bytes, source->raw + source->raw_length,
                          BLOCK_ROOM - source->raw_length, &count, error))
        return false;
    source->raw_length += count;
    *last = count == 0;
    return true;
}

static bool decode_block(struct source *source, size_t skipped, bool last, struct error *error) {
    if (!reserve(source, source->raw_length * DECODER_GROWTH_MAX, error))
        return false;
    char *in = source->raw + skipped;
    char *out = source->text + source->length;
    const char *end = source->raw + source->raw_length;
    if (!decoder_run(&source->decoder, &in, end, last, &out, error))
        return false;
    source->length = (size_t)(out - source->text);
    memset(out, 0, TEXT_SLACK);
    source->raw_length = (size_t)(end - in);
    memmove(source->raw, in, source->raw_length);
    source->ended = last && source->raw_length == 0;
    return true;
}

static bool append_block(struct source *source, struct error *error) {
    bool last;
    return read_block(source, &last, error) && decode_block(source, 0, last, error);
}

static bool begin(struct source *source, const char *path, struct error *error) {
    if (!byte_stream_open(&source->bytes, path, error))
        return false;
    source->raw = memory_alloc(MEMORY_GRAPH, BLOCK_ROOM, 1);
    if (!source->raw)
        return error_out_of_memory(error);
    bool last = false;
    while (!last && source->raw_length < BLOCK_ROOM)
        if (!read_block(source, &last, error))
            return false;
    struct signature signature = signature_of(source->raw, source->raw_length);
    if (signature.refusal)
        return error_set(error, "%s", signature.refusal);
    source->decoder = (struct decoder){.name = source->name, .encoding = signature.encoding};
    if (!decode_block(source, signature.mark_length, last, error))
        return false;
    if (source->ended && strspn(source->text, " \t\r\n") == source->length)
        return error_set(error, "the file is empty; check the command or export that wrote it");
    return true;
}

static bool name_failure(const struct source *source, struct error *error) {
    return error_set(error, "%s: %s", source->name, error->message);
}

bool source_open(struct source *source, const char *path, struct error *error) {
    *source = (struct source){.name = source_name(path)};
    return begin(source, path, error) || name_failure(source, error);
}

/* Turns \r\n and \r into \n in the text that is new. */
static void unify_line_ends(struct source *source) {
    char *out = source->text + source->unified;
    const char *in = out;
    const char *end = source->text + source->length;
    while (in < end) {
        in += source->after_return && *in == '\n';
        const char *found = memchr(in, '\r', (size_t)(end - in));
        size_t length = (size_t)((found ? found : end) - in);
        if (out != in)
            memmove(out, in, length);
        out += length;
        in += length;
        source->after_return = found;
        if (found) {
            *out++ = '\n';
            in++;
        }
    }
    source->unified = source->length = (size_t)(out - source->text);
}

/* Brings more text behind the unfinished line, which moves to the front. */
static bool extend_line(struct source *source, struct error *error) {
    if (source->unified == source->length) {
        source->unified = source->length -= source->start;
        if (source->start > 0)
            memmove(source->text, source->text + source->start, source->length);
        source->start = 0;
        if (!source->ended && !append_block(source, error))
            return source_error_at(source, source->line + 1, error, "%s", error->message);
    }
    unify_line_ends(source);
    if (source->ended && source->length > 0 && source->text[source->length - 1] != '\n') {
        source->text[source->length++] = '\n';
        source->unified++;
    }
    return true;
}

bool source_next_line(struct source *source, struct span *line, struct error *error) {
    for (size_t searched = 0;;) {
        const char *text = source->text + source->start;
        size_t known = source->unified - source->start;
        const char *end = memchr(text + searched, '\n', known - searched);
        searched = end ? (size_t)(end - text) : known;
        if (searched > INPUT_LINE_MAX)
            return source_error_at(source, source->line + 1, error,
                                   "the line passes the limit of %" PRIu64
                                   " MiB; a file of roads has one road a line",
                                   INPUT_LINE_MAX / INPUT_MIB);
        if (end) {
            *line = (struct span){text, searched};
            source->start += searched + 1;
            source->line++;
            return true;
        }
        if (source->ended && source->start == source->length) {
            *line = (struct span){0};
            return true;
        }
        if (!extend_line(source, error))
            return false;
    }
}

/* Reads straight into the text, with no pass over it. */
static bool append_undecoded(struct source *source, struct error *error) {
    if (!reserve(source, source->raw_length + 1, error))
        return false;
    memcpy(source->text + source->length, source->raw, source->raw_length);
    source->length += source->raw_length;
    source->raw_length = 0;
    size_t count;
    size_t room = MIN(memory_size(source->text) - TEXT_SLACK - source->length, 16 * INPUT_MIB);
    progress_show("reading", source->name, source->bytes.taken, source->bytes.size);
    if (!byte_stream_read(&source->bytes, source->text + source->length, room, &count, error))
        return false;
    source->length += count;
    source->ended = count == 0;
    return true;
}

static bool read_rest(struct source *source, struct error *error) {
    uint64_t size = source->bytes.size;
    if (!source->ended && size <= INPUT_WHOLE_TEXT_MAX && !reserve(source, size, error))
        return false;
    while (!source->ended) {
        if (MAX(size, source->length) > INPUT_WHOLE_TEXT_MAX)
            return error_set(error,
                             "a problem file may hold at most %" PRIu64
                             " GiB; give larger networks as CSV",
                             INPUT_WHOLE_TEXT_MAX / INPUT_GIB);
        if (!(source->decoder.encoding ? append_block : append_undecoded)(source, error))
            return false;
    }
    return true;
}

bool source_read_whole(struct source *source, struct whole_text *whole, struct error *error) {
    *whole = (struct whole_text){0};
    if (!read_rest(source, error))
        return name_failure(source, error);
    source->text[source->length] = '\0';
    if (first_line_ends_in_return(source->text))
        unify_line_ends(source);
    memset(source->text + source->length, 0, DIGITS_PADDING);
    *whole = (struct whole_text){source->name, source->text, source->length, source->text, 0};
    source->text = NULL;
    return true;
}

void source_close(struct source *source) {
    byte_stream_close(&source->bytes);
    decoder_finish(&source->decoder);
    memory_free(source->raw);
    memory_free(source->text);
    *source = (struct source){0};
}
