/* The city of `--city`, or a generated one, and what is derived from it. A file of queries NAME has
 * its key in NAME.key. */
#pragma once

#include "tests/bench/input.h"

enum {
    CITY_PAIRS = 3000000,
    CITY_FEW_PAIRS = 2000,
    CITY_MATRIX_SIDE = 1000,
    CITY_ENDS = 12,
    CITY_TRIPS = 200,
};

/* `city.gr`, unpacked; `pairs` and `few-pairs`; `sources` and `targets`, with `matrix.key`. */
extern const struct input city_input;

/* `city.gr` with every length changed, and `few-pairs`. */
extern const struct input reweighted_input;

/* `city.csv` with closure costs; `ends`, which are pairs; and for each a line of `limits`. */
extern const struct input costs_input;

/* `city.csv` with times, and windows on one road in fifty; and `trips`. */
extern const struct input windows_input;

/* `city.csv` with one road in twenty taken out and six decimals, and `city.gr` of ten copies in a
 * row. Both have `pairs` and `few-pairs`. */
extern const struct input directed_input;
extern const struct input tiled_input;
