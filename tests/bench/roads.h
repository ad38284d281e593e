/* A network as the benchmark makes it. It shares no code with the server's graph, so that the
 * answers worked out on it are a second opinion. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum field { LENGTH, TIME, CLOSURE_COST, UPGRADE_GAIN, TEMPERATURE, OPENS, CLOSES, FIELD_COUNT };

#define FIELD_BIT(field) (1U << (field))
#define EVERY_FIELD (FIELD_BIT(FIELD_COUNT) - 1)

enum { DAY_SECONDS = 86400 };

/* Nodes count from 0. A road whose CLOSES is 0 has no window; any other opens before it closes. */
struct roads {
    uint32_t node_count;
    size_t count;
    size_t room;
    bool two_way;
    int decimals; /* of LENGTH */
    int64_t day;
    uint32_t *from;
    uint32_t *to;
    int64_t *fields[FIELD_COUNT];
};

struct roads roads_create(uint32_t node_count, size_t room);
void roads_destroy(struct roads *roads);

/* Returns the new road's position. Its other fields are 0. */
size_t roads_add(struct roads *roads, uint32_t from, uint32_t to, int64_t length);

/* Puts the roads in random order, and renames all nodes but the first and the last at random.
 * Only the ends and LENGTH move, so set the other fields afterwards. */
void roads_shuffle(struct roads *roads, uint64_t *seed);

/* From 0, below `count`. */
uint32_t random_below(uint64_t *seed, size_t count);

/* In both, nodes count from 1. `fields` is a set of FIELD_BITs. Each row of the table ends with
 * `unused_columns` cells of text that no question needs. */
void roads_write_dimacs(const struct roads *roads, const char *path);
void roads_write_csv(const struct roads *roads, const char *path, unsigned fields,
                     int unused_columns);

struct roads roads_read_dimacs(const char *path);
