/* Finding rows. problem_values.c reads what they hold. */
#include "server/formats/problem_rows.h"

#include "server/base/macros.h"
#include "server/base/memory.h"
#include "server/base/parallel.h"
#include "server/formats/problem_text.h"

/* A row belongs to the block in which its line ends. Tasks are large so that two threads seldom
 * fault in the same page table. */
enum { BLOCK_BYTES = 2048, BLOCKS_PER_TASK = 128, LANES = 32 };

/* Whether the line that ends at `end` has anything on it. */
static bool ends_a_row(const char *text, const char *end) {
    while (end > text && is_separator(end[-1]))
        end--;
    return end > text && end[-1] != '\n';
}

static size_t count_carefully(const char *text, const char *start, const char *end) {
    size_t count = 0;
    for (const char *at = start; (at = memchr(at, '\n', (size_t)(end - at))); at++)
        count += ends_a_row(text, at);
    return count;
}

/* Written for the compiler to vectorise: it counts line ends, and notes any that does not come
 * straight after a value. */
static size_t count_in_full_block(const char *text, const char *start) {
    uint8_t ends[LANES] = {0};
    uint8_t doubts[LANES] = {0};
    for (const char *at = start; at < start + BLOCK_BYTES; at += LANES) {
        for (ptrdiff_t lane = 0; lane < LANES; lane++) {
            uint8_t is_end = at[lane] == '\n' ? UINT8_MAX : 0;
            ends[lane] = (uint8_t)(ends[lane] - is_end);
            doubts[lane] |= is_end & ((signed char)at[lane - 1] <= ' ' ? UINT8_MAX : 0);
        }
    }
    size_t count = 0;
    uint8_t doubt = 0;
    for (size_t lane = 0; lane < LANES; lane++) {
        count += ends[lane];
        doubt |= doubts[lane];
    }
    return doubt ? count_carefully(text, start, start + BLOCK_BYTES) : count;
}

static void count_blocks(void *context, size_t task, size_t thread) {
    (void)thread;
    struct rows *rows = context;
    const char *text = rows->file->text;
    size_t end = MIN((task + 1) * BLOCKS_PER_TASK, rows->block_count);
    for (size_t block = task * BLOCKS_PER_TASK; block < end; block++) {
        const char *start = text + block * BLOCK_BYTES;
        size_t length = MIN((size_t)BLOCK_BYTES, rows->file->length - block * BLOCK_BYTES);
        rows->rows_before[block + 1] = block > 0 && length == BLOCK_BYTES
                                           ? count_in_full_block(text, start)
                                           : count_carefully(text, start, start + length);
    }
}

bool rows_init(struct rows *rows, const struct whole_text *file, struct error *error) {
    size_t block_count = file->length / BLOCK_BYTES + 1;
    *rows = (struct rows){.file = file, .block_count = block_count};
    rows->rows_before = memory_alloc(MEMORY_GRAPH, block_count + 1, sizeof *rows->rows_before);
    if (!rows->rows_before)
        return error_out_of_memory(error);
    size_t task_count = (block_count + BLOCKS_PER_TASK - 1) / BLOCKS_PER_TASK;
    parallel_for_items(file->length / 64, task_count, count_blocks, rows);
    rows->rows_before[0] = 0;
    for (size_t block = 0; block < block_count; block++)
        rows->rows_before[block + 1] += rows->rows_before[block];
    rows->count = rows->rows_before[block_count] + ends_a_row(file->text, text_end(rows));
    return true;
}

void rows_finish(struct rows *rows) {
    memory_free(rows->rows_before);
    *rows = (struct rows){0};
}

/* The last block before which fewer than `count` rows end. */
static size_t block_ending_row(const struct rows *rows, size_t count) {
    size_t block = 0;
    for (size_t length = rows->block_count; length > 1; length -= length / 2)
        if (rows->rows_before[block + length / 2] < count)
            block += length / 2;
    return block;
}

struct row_cursor rows_skip(const struct rows *rows, struct row_cursor cursor, size_t count) {
    const char *text = rows->file->text;
    size_t wanted = cursor.row + count;
    size_t block = block_ending_row(rows, wanted);
    if (text + block * BLOCK_BYTES > cursor.at)
        cursor = (struct row_cursor){text + block * BLOCK_BYTES, rows->rows_before[block]};
    while (cursor.row < wanted) {
        const char *end = line_end(rows, cursor.at);
        cursor.row += ends_a_row(text, end);
        cursor.at = next_line(rows, end);
    }
    return cursor;
}

size_t rows_field_count(const struct rows *rows, struct row_cursor cursor) {
    const char *at = first_value(rows, cursor.at);
    size_t count = 0;
    for (const char *end = line_end(rows, at); at < end; count++)
        at = skip_separators(value_end(at, end), end);
    return count;
}

size_t rows_line(const struct rows *rows, struct row_cursor cursor) {
    const char *end = first_value(rows, cursor.at);
    if (end == text_end(rows) && end > rows->file->text)
        end--;
    size_t line = 1;
    for (const char *at = rows->file->text; at < end; at++)
        line += *at == '\n';
    return line;
}
