/* A table's column of ids, held until its end shows what they are: 12.0 is the number 12 only if
 * every id of the column is whole, and a dense run of numbers needs no table at all. */
#pragma once

#include "server/formats/input_limits.h"
#include "server/formats/table.h"
#include "server/graph/ids.h"

/* Zero it, then set the first two. It must not move once used. */
struct id_column {
    int column;
    struct ids *names; /* takes the ids that are text, as they come */
    int64_t *values;   /* by row: a number, or a position in `names` */
    uint8_t *spellings;
    uint32_t count;
    uint32_t room;
    bool has_text;
    bool has_plain;
    bool has_decimals;
    bool has_real_name; /* text other than a word for a missing value, such as NaN */
    bool said_exponent;
    uint64_t missing_line; /* of the first such word; 0 for none */
    struct text_excerpt missing;
    uint64_t doubt_line; /* of the first id like 1.000; 0 for none */
    struct text_excerpt doubt;
    struct id_queue { /* text on its way into `names` */
        struct id ids[IDS_BATCH];
        uint32_t rows[IDS_BATCH];
        size_t count;
        char text[4 * INPUT_ID_MAX];
        size_t length;
    } queue;
};

/* Adds the id in the table's current row. */
bool id_column_add(struct id_column *ids, const struct table *table, struct error *error);

/* For nodes: completes the `names` that the columns share, so that each id stands there once, and
 * gives each column's positions in a new array, which is the caller's even on failure. */
bool id_columns_index(struct id_column *columns, int count, const struct table *table,
                      uint32_t **positions, struct error *error);

/* For roads: appends the id of each row to zeroed `list`. */
bool id_column_list(struct id_column *ids, const struct table *table, struct ids *list,
                    struct error *error);

/* Leaves `names` alone. */
void id_column_finish(struct id_column *ids);
