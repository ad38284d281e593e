/* Chooses each column's count of decimals, and rounds its values to that, once: as many as the
 * file has, up to the ceiling, and fewer only where graph/bounds.h demands it. Logs each rounding.
 */
#pragma once

#include "protocol/number.h"
#include "server/base/error.h"
#include "server/graph/graph.h"

/* Stands for 0, or for the day's end in `closes`. */
#define CELL_BLANK ((struct decimal){.negative = true})

/* Values as a file wrote them, by road; NULL where absent. Only CELL_BLANK is negative. */
struct exact_columns {
    struct decimal *forward[COLUMN_COUNT];
    struct decimal *backward[WEIGHT_COUNT];
};

void exact_columns_finish(struct exact_columns *exact);

struct scaling {
    struct graph *graph;
    struct exact_columns *exact; /* each column is freed once it is done */
    struct decimal day;
    int ceiling;
    bool lesser_way; /* a road with two weights keeps the lesser for both directions */
    const char *name;
    struct error *error;
};

/* Sets the graph's values, heat, decimals and day. A column that the graph has already holds
 * whole numbers, and is only checked. */
bool scale_columns(const struct scaling *scaling);
