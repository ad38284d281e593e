/* How much of anything an input file may hold. Each limit is far above real exports, and is there
 * so that a wrong or hostile file is refused soon and in bounded memory. */
#pragma once

#include <stdint.h>

#define INPUT_MIB (UINT64_C(1) << 20)
#define INPUT_GIB (UINT64_C(1) << 30)

/* The geometry of a road with 100,000 points takes 4 MiB. An unclosed quote stops here too. */
#define INPUT_CELL_MAX (16 * INPUT_MIB)

/* A line is held whole. This leaves room for a few of the longest cells. */
#define INPUT_LINE_MAX (64 * INPUT_MIB)

/* CSV and DIMACS stream, so this bounds time only: a continent's roads with their geometry. */
#define INPUT_FILE_MAX (64 * INPUT_GIB)

/* A problem file is held whole. The largest that a statement allows takes 70 MB. */
#define INPUT_WHOLE_TEXT_MAX (2 * INPUT_GIB)

/* Road tables shrink 3 to 20 times under gzip, and a run of one byte 1,000 times. The ratio is
 * judged only past the allowance, so that small repetitive files pass. */
#define INPUT_GZIP_ALLOWANCE (256 * INPUT_MIB)

enum {
    INPUT_GZIP_RATIO_MAX = 250,
    INPUT_COLUMNS_MAX = 16384,   /* as many as a spreadsheet has */
    INPUT_ID_MAX = 1024,         /* bytes: replies repeat ids, so they must stay short */
    INPUT_TITLE_LINES_MAX = 100, /* above a header, blank ones aside */
    /* Nodes that a header may promise beyond two for each road. They cost memory and no text. */
    INPUT_SPARE_NODES_MAX = 10000000,
};
