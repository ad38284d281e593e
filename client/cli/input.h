/* Lines of text as they arrive, whatever saved them. A failure ends the program.
 *
 * UTF-16 becomes UTF-8, and every line ends in one \n. A line longer than INPUT_LINE_MAX may lose
 * its middle, but stays longer than that. Places are counted from the start of all this text. */
#pragma once

#include "client/lib/buffer.h"

#include <iconv.h>

enum { INPUT_LINE_MAX = 1 << 20, INPUT_READ_SIZE = 512 * 1024 };

struct input {
    const char *name;
    int descriptor;
    bool ended;
    struct buffer text;
    uint64_t start; /* the place of text.bytes */
    uint64_t end;   /* the place after the last whole line */

    bool after_return;
    bool is_utf16;
    iconv_t converter;
    struct buffer undecoded;
};

/* "-" is standard input. */
void input_init(struct input *input, const char *path);

/* Takes over `lines`, each with its line end, as all of an input. */
void input_init_with(struct input *input, struct buffer lines);

/* input_init, and then reads all of it. */
void input_load(struct input *input, const char *path);

void input_finish(struct input *input);

/* Reads once, if that would not wait. False if nothing more can be had now. May move the text. */
bool input_read(struct input *input);

/* Lets go of the text before `place`. May move the rest. */
void input_release(struct input *input, uint64_t place);

static inline const char *input_at(const struct input *input, uint64_t place) {
    return input->text.bytes + (place - input->start);
}

/* The whole line at `place`, without its line end. Moves `place` past it. */
struct json_span input_line(const struct input *input, uint64_t *place);
