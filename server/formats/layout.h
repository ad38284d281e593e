/* Which column of a road table takes which role. */
#pragma once

#include "server/formats/graph_options.h"
#include "server/formats/table.h"

enum { LAYOUT_BLANKS_MAX = 32 };

struct layout {
    int columns[ROLE_COUNT]; /* TABLE_NO_COLUMN where there is none */
    int cost;                /* the column that reverse_cost is the reverse of, if any */
    bool says_one_way;       /* the two_way column is `directed`, `oneway` or `one_way` */
    bool may_be_doubled;     /* it is `oneway`, which OSMnx writes on both rows of a street */
    uint64_t first_line;
    /* Columns that would have a role, were they not blank in the first row. A column that is blank
     * throughout is absent, and one that may not have blanks shows in that row which it is. */
    struct layout_blank {
        int column;
        enum role role;
    } blanks[LAYOUT_BLANKS_MAX];
    int blank_count;
};

/* Opens the table, reads its first row, and has it keep the columns of the layout. Close the table
 * even if this fails. */
bool layout_read(struct layout *layout, struct table *table, struct source *source,
                 const struct graph_options *options, struct error *error);

/* Whether the columns taken for blank are still so in the current row. */
bool layout_check_blanks(const struct layout *layout, const struct table *table,
                         struct error *error);

/* Takes its role from a column that has turned out blank throughout, and logs that. */
void layout_drop_blank(struct layout *layout, const struct table *table, enum role role);

void layout_log(const struct layout *layout, const struct table *table);
