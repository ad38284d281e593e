/* What a table's headers and cells say: names, numbers, times of day and truth values. */
#pragma once

#include "protocol/number.h"
#include "server/formats/table.h"

/* Whether a header is `name`, whatever its case, and whether spaces, hyphens or underscores part
 * its words. With `cut`, also where it is the first ten letters, as in a shapefile. */
bool header_is(const struct table *table, int column, const char *name, bool cut);

/* For messages: the header in quotes, or else the position from 1. */
struct column_label {
    char text[sizeof(struct text_excerpt) + 2];
};
struct column_label column_label(const struct table *table, int column);

/* For messages: the headers, parted by commas, as far as they fit. */
struct header_list {
    char text[320];
};
struct header_list header_list(const struct table *table);

static inline struct text_excerpt cell_excerpt(const struct table *table, int column) {
    struct span cell = table_cell(table, column);
    return text_excerpt(cell.text, cell.length);
}

/* Like error_set, with the place in front, and in cell_error the cell's value too. */
#define column_error_at(table, line, column, error, format, ...)                                   \
    error_set(error, "%s: line %" PRIu64 ", column %s: " format, (table)->source->name, line,      \
              column_label(table, column).text, ##__VA_ARGS__)
#define cell_error(table, column, error, format, ...)                                              \
    column_error_at(table, (table)->row.line, column, error, "\"%s\" " format,                     \
                    cell_excerpt(table, column).text, ##__VA_ARGS__)

/* Where the separator is no comma, 1,234 may be a decimal or thousands, and so may 1.234. Other
 * numbers of the file, such as 2,5, settle it. Start from zero. */
struct notation {
    struct notation_mark {
        bool proven;         /* to be the decimal one */
        uint64_t doubt_line; /* of the first number that could be either; 0 for none */
        int doubt_column;
        struct text_excerpt doubt;
    } point, comma;
};

/* Whether a number is one to three digits that start with no zero, a mark, and three more. */
bool cell_could_be_thousands(struct span cell);

/* These read a cell of the current row that is not blank. */
bool cell_number(const struct table *table, int column, struct notation *notation,
                 struct decimal *number, struct error *error);
bool cell_time_of_day(const struct table *table, int column, struct notation *notation,
                      struct decimal *time, struct error *error);
bool cell_truth(const struct table *table, int column, bool *truth, struct error *error);

/* After the last row: false if a number is still in doubt. */
bool notation_check(const struct notation *notation, const struct table *table,
                    struct error *error);
