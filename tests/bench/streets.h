/* Road-like networks, and what is needed to ask about them. */
#pragma once

#include "tests/bench/roads.h"

/* A connected square of side × side crossings, with about 2.9 roads for each, every one with a
 * twin that runs back. Few roads cross the borders of its districts, as few cross a river. */
struct roads streets_create(uint32_t side, uint64_t seed);

/* Sets every other field from LENGTH, with a window on one road in fifty. Any road can take
 * STREETS_UPGRADES upgrades. */
enum { STREETS_UPGRADES = 10 };
void streets_furnish(struct roads *roads, uint64_t seed);

/* Gives each length `decimals` more digits, at random. */
void streets_add_decimals(struct roads *roads, int decimals, uint64_t seed);

/* Writes `count` random pairs to the file `name`, and `spots` plain answers to `name`.key. */
void streets_write_pairs(const struct roads *roads, const char *name, size_t count, size_t spots);
