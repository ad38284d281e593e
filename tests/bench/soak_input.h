/* Two versions of a town with every column, `0.csv` and `1.csv`, and requests of all five methods.
 *
 * `cases` has three lines for each request: itself, and then its answers in each version, as they
 * stand in a reply, up to the closing bracket. */
#pragma once

#include "tests/bench/input.h"

enum { SOAK_CASES = 60 };

extern const struct input soak_input;
