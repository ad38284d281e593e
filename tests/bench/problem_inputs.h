/* Hard inputs for the four problems, at each statement's full size and within its bounds.
 *
 * Each has `problem.in` and its `key`. For the daemon, each also has the same in two
 * parts: `roads.in` and `queries`. */
#pragma once

#include "tests/bench/input.h"

#define ESCAPE_DAY INT64_C(1000000000000000)

extern const struct input escape_input;
extern const struct input gruff_input;
extern const struct input thailand_input;

/* Two cases. `roads.in` and `queries` are the second alone, which has `queries.key`. */
extern const struct input highway_input;

/* King Gruff with ten times the nodes, roads and queries, which is past the statement's bounds. */
extern const struct input tenfold_gruff_input;
