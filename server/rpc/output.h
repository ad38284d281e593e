/* What a call, or one slice of it, has written so far. Zeroed output is empty.
 *
 * Every item of a list is written with a comma after it, and output_close takes the last one back,
 * so that slices can simply be joined. Running out of memory shows in output_refused. */
#pragma once

#include "protocol/number.h"
#include "server/base/buffer.h"
#include "server/graph/ids.h"

/* Why one query has no answer. */
enum reason {
    REASON_UNKNOWN_NODE,
    REASON_OUT_OF_RANGE,
    REASON_MALFORMED,
    REASON_NO_COORDINATES,
    REASON_COUNT,
};

enum { FAULT_MESSAGE_ROOM = 256 };

struct fault {
    size_t count;
    struct buffer positions;
    char message[FAULT_MESSAGE_ROOM]; /* of the first */
};

struct output {
    struct buffer text;
    struct buffer details;
    struct fault faults[REASON_COUNT];
};

/* How numbers are written. */
struct notation {
    int decimals;
    bool quoted;
};

/* What output_put_number may write to. */
enum { OUTPUT_NUMBER_ROOM = NUMBER_TEXT_ROOM + 4 };

static inline char *output_put_number(char *out, int64_t value, struct notation notation) {
    if (!notation.quoted && notation.decimals == 0 && value >= 0)
        return digits_print(out, (uint64_t)value);
    *out = '"';
    out = number_print(out + notation.quoted, value, notation.decimals);
    *out = '"';
    return out + notation.quoted;
}

void output_number(struct buffer *out, int64_t value, struct notation notation);
void output_string(struct buffer *out, const char *text, size_t length);
void output_id(struct buffer *out, const struct ids *ids, uint32_t position, bool quoted);

/* These two write items. ANSWER_NONE is null. */
void output_answers(struct buffer *out, const int64_t *answers, size_t count,
                    struct notation notation);
void output_ids(struct buffer *out, const struct ids *ids, const uint32_t *positions, size_t count,
                bool quoted);

/* Ends a list with `closing`. */
void output_close(struct buffer *out, const char *closing);

/* Notes a bad query. The message is worded only for the first. `output` may be NULL. */
__attribute__((format(printf, 4, 5))) void output_fault(struct output *output, enum reason reason,
                                                        size_t position, const char *format, ...);

/* Moves the faults to `errors`, as items, and returns how many queries they were. `list` is
 * "sources", "targets" or NULL. */
size_t output_report_faults(struct output *output, const char *list, struct buffer *errors);

/* Appends a later slice, and leaves that empty. */
void output_join(struct output *output, struct output *later);

/* The bytes that were refused, if any; and those that are held. */
size_t output_refused(const struct output *output);
size_t output_held(const struct output *output);

void output_finish(struct output *output);
