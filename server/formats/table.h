/* The rows of a CSV file, through libcsv: finds the separator and the header, skips blank rows,
 * and refuses ragged ones and a last row of totals. Memory follows the cells that are wanted of one
 * row. */
#pragma once

#include "protocol/text.h"
#include "server/formats/source.h"

#include <csv.h>

enum { TABLE_NO_COLUMN = -1 };

struct table_row {
    struct table_place {
        uint32_t start;
        uint32_t length;
    } * places; /* by column, into `bytes` */
    int place_room;
    int count;
    int filled; /* cells that are not blank */
    int reach;  /* the columns up to the last of those */
    char *bytes;
    size_t byte_room;
    size_t used;
    bool says_total; /* its first cell does */
    uint64_t line;   /* where it starts */
};

enum table_fault { TABLE_SOUND, TABLE_NO_MEMORY, TABLE_LONG_CELL, TABLE_LONG_ROW, TABLE_WIDE_ROW };

/* It must not move once open. */
struct table {
    struct source *source;
    bool has_header; /* else `header` is the first row, and gives only the count of columns */
    char separator;
    struct table_row header;
    struct table_row row;
    bool *wanted; /* by column; NULL while all are */
    int least;    /* the cells that a row must have */
    struct csv_parser parser;
    bool row_ended;
    bool first_row_waits;
    bool said_multiline;
    bool said_extra_cell;
    uint64_t total_line; /* of the latest row, if it says Total; else 0 */
    enum table_fault fault;
};

/* How many of the columns that it needs a reader finds in `table->header`. */
enum header_match { MATCH_NONE, MATCH_SOME, MATCH_ALL };
typedef enum header_match header_judge(const struct table *table, const void *context);

/* Reads up to the first line that `judge` finds all in, or with no judge, up to the first row. If
 * there is none, `*found` is false, and the header is the likeliest line, for a message. Close the
 * table even if this fails. */
bool table_open(struct table *table, struct source *source, header_judge *judge,
                const void *context, bool *found, struct error *error);

/* From the next row on, keeps only the columns named by such calls. */
bool table_want(struct table *table, int column, struct error *error);

/* Moves to the next row that is not blank, or sets `*ended`. */
bool table_next_row(struct table *table, bool *ended, struct error *error);

void table_close(struct table *table);

/* Without quotes and the spaces around it. */
static inline struct span table_row_cell(const struct table_row *row, int column) {
    if (column >= row->count)
        return (struct span){"", 0};
    return (struct span){row->bytes + row->places[column].start, row->places[column].length};
}

static inline struct span table_cell(const struct table *table, int column) {
    return table_row_cell(&table->row, column);
}
