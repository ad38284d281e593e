/* A problem file as rows of whole numbers. Blank lines are no rows; spaces, tabs and carriage
 * returns are all separators.
 *
 * The rows are counted first, in parallel. A header's promise can then be checked before anything
 * is allocated for it, and any run of rows can be read on all cores. */
#pragma once

#include "server/formats/whole_text.h"

#include <stdint.h>

enum {
    ROW_FIELDS_MAX = 4,
    ROWS_BATCH = 256,  /* rows handed over at once */
    ROWS_PIECE = 4096, /* rows that one thread reads in one go */
};

/* The text stays the caller's, and must outlive this. */
struct rows {
    const struct whole_text *file;
    size_t count;
    size_t block_count;
    size_t *rows_before; /* by block of the text, and one more */
};

/* `at` is the start of a line, with only blank lines between it and row `row`. */
struct row_cursor {
    const char *at;
    size_t row;
};

struct field {
    const char *name; /* with its article: "the length" */
    int64_t low;
    int64_t high;
};

struct row_layout {
    const char *name; /* "a road" */
    size_t field_count;
    struct field fields[ROW_FIELDS_MAX];
};

/* Values by field, then by row. `first` counts from the start of the run being read. */
struct row_batch {
    size_t first;
    size_t count;
    int64_t values[ROW_FIELDS_MAX][ROWS_BATCH];
};

struct row_reader {
    /* Called on any thread, for batches in any order. `thread` is as in parallel.h. */
    void (*take)(void *context, const struct row_batch *batch, size_t thread);
    /* If not NULL, called after each piece of at most ROWS_PIECE rows, on the thread that took
     * them, and in the order of the file. False ends the reading. */
    bool (*end_piece)(void *context, size_t thread, struct error *error);
    void *context;
};

bool rows_init(struct rows *rows, const struct whole_text *file, struct error *error);
void rows_finish(struct rows *rows);

static inline struct row_cursor rows_start(const struct rows *rows) {
    return (struct row_cursor){rows->file->text, 0};
}

/* `count` rows further on; there are that many. Takes a microsecond at most. */
struct row_cursor rows_skip(const struct rows *rows, struct row_cursor cursor, size_t count);

/* How many fields the row at the cursor has, whatever they hold. */
size_t rows_field_count(const struct rows *rows, struct row_cursor cursor);

/* Its line, from 1; past the last row, the last line. Counts from the top: for messages. */
size_t rows_line(const struct rows *rows, struct row_cursor cursor);

/* Reads one row and moves past it. The message names the file, the line and the value. */
bool rows_read_one(const struct rows *rows, struct row_cursor *cursor,
                   const struct row_layout *layout, int64_t *values, struct error *error);

/* Reads `count` rows, which are there, on all cores. The message is the first bad row's. */
bool rows_read(const struct rows *rows, struct row_cursor cursor, size_t count,
               const struct row_layout *layout, const struct row_reader *reader,
               struct error *error);
