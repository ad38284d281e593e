#include "tests/bench/streets.h"

#include "server/base/random.h"
#include "tests/bench/answers.h"
#include "tests/bench/plain.h"
#include "tests/bench/util.h"

#include <stdlib.h>

static uint32_t part_of(uint32_t *parts, uint32_t node) {
    while (parts[node] != node)
        node = parts[node] = parts[parts[node]];
    return node;
}

/* How many in a hundred streets exist that lead into this row or column. */
static uint32_t share_across(uint32_t line) {
    return line % 128 == 0 ? 6 : line % 32 == 0 ? 15 : line % 8 == 0 ? 40 : 78;
}

struct roads streets_create(uint32_t side, uint64_t seed) {
    struct roads roads = roads_create(side * side, (size_t)4 * side * side);
    uint32_t *parts = allocate(roads.node_count, sizeof *parts);
    for (uint32_t node = 0; node < roads.node_count; node++)
        parts[node] = node;
    /* The first pass lays streets at random, and the second joins what that left apart. */
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t i = 0; i < 2 * roads.node_count; i++) {
            uint32_t node = i / 2;
            uint32_t line = i % 2 ? node / side : node % side;
            if (!line)
                continue;
            uint32_t other = node - (i % 2 ? side : 1);
            if (pass ? part_of(parts, node) == part_of(parts, other)
                     : random_below(&seed, 100) >= share_across(line))
                continue;
            parts[part_of(parts, node)] = part_of(parts, other);
            int64_t length = random_between(&seed, 300, 2500);
            roads_add(&roads, node, other, length);
            roads_add(&roads, other, node, length);
        }
    }
    free(parts);
    return roads;
}

void streets_furnish(struct roads *roads, uint64_t seed) {
    enum { HOUR = 3600 };
    for (size_t road = 0; road < roads->count; road++) {
        /* DIMACS lengths are about decimetres, so this is from 30 to 60 km/h. */
        int64_t time = 1 + roads->fields[LENGTH][road] / random_between(&seed, 80, 160);
        roads->fields[TIME][road] = time;
        roads->fields[CLOSURE_COST][road] = random_between(&seed, 1, 10000);
        roads->fields[UPGRADE_GAIN][road] = random_between(&seed, 0, (time - 1) / STREETS_UPGRADES);
        roads->fields[TEMPERATURE][road] = random_between(&seed, 25, 45);
        if (random_below(&seed, 50) == 0) {
            roads->fields[OPENS][road] = random_between(&seed, 5 * HOUR, 10 * HOUR);
            roads->fields[CLOSES][road] = random_between(&seed, 16 * HOUR, 22 * HOUR);
        }
    }
}

void streets_add_decimals(struct roads *roads, int decimals, uint64_t seed) {
    int64_t *lengths = roads->fields[LENGTH];
    for (size_t road = 0; road < roads->count; road++)
        for (int i = 0; i < decimals; i++)
            lengths[road] = 10 * lengths[road] + random_between(&seed, 0, 9);
    roads->decimals += decimals;
}

void streets_write_pairs(const struct roads *roads, const char *name, size_t count, size_t spots) {
    uint64_t seed = count;
    FILE *pairs = file_open(name, "w");
    FILE *key = file_open(format("%s.key", name), "w");
    struct search *search = search_create(roads, roads->fields[LENGTH], SEARCH_FORWARD);
    for (size_t i = 0; i < count; i++) {
        /* Ends of roads, since a table knows no other nodes. */
        uint32_t from = roads->from[random_below(&seed, roads->count)];
        uint32_t to = roads->to[random_below(&seed, roads->count)];
        WRITE_LINE(pairs, from + 1, to + 1);
        if (key_wants(i, count, spots))
            key_add(key, i, search_trip(search, from, to, 0), roads->decimals);
    }
    search_destroy(search);
    file_close(key);
    file_close(pairs);
}
