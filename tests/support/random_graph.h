/* Seeded random graphs with every column, built directly. Free one with graph_finish.
 *
 * They hold loops, parallel roads, zero values, and roads with no, one and two ways. Nodes and
 * roads are named from 1. The caller keeps the values low enough for the sums that it asks for. */
#pragma once

#include "server/graph/graph.h"

enum graph_shape {
    SHAPE_RANDOM, /* any node may be joined to any other, so there are no small separators */
    SHAPE_GRID,   /* roads join neighbours in a square grid, as in a town */
    SHAPE_CHAIN,  /* road i joins nodes i and i + 1, and starts over at the last node */
};

enum graph_windows {
    WINDOWS_NONE,    /* neither column */
    WINDOWS_CLOSING, /* every road opens at 0, fits its window, and closes before midnight */
    WINDOWS_ANY,     /* late, over midnight, all day, and shorter than their road */
};

/* Zero is a usable value for each. */
struct random_graph_options {
    uint32_t nodes;
    uint32_t roads;
    uint32_t components; /* no road joins two of this many runs of nodes */
    enum graph_shape shape;
    enum graph_windows windows;
    uint32_t window_one_in; /* under WINDOWS_ANY, one road in this many has a window; 2 if 0 */
    int64_t day;            /* at least 2; 100 if 0 */
    int64_t least_value;    /* above 0, no value is zero but an upgrade's gain */
    int64_t most_value;     /* of each column but the windows; 20 if 0 */
    bool all_zero;          /* every weight is zero */
    bool all_one_way;
    bool all_two_way;
    bool backward_weights; /* two-way roads have weights of their own from `to` to `from` */
};

struct graph random_graph(uint64_t seed, struct random_graph_options options);

/* The cases that break careless code: no nodes, no roads, only loops, only zeros, and so on. */
size_t degenerate_graph_count(void);
struct graph degenerate_graph(size_t index);

/* The degenerate graphs first, then for every further index another small graph: up to 60 nodes,
 * with any of the options above, and at times with sums far past 32 bits. */
struct graph varied_graph(size_t index);
