#include "tests/bench/roads.h"

#include "protocol/number.h"
#include "server/base/random.h"
#include "tests/bench/util.h"

#include <stdlib.h>
#include <string.h>

static const char *const field_names[FIELD_COUNT] = {
    "length", "time", "closure_cost", "upgrade_gain", "temperature", "opens", "closes",
};

struct roads roads_create(uint32_t node_count, size_t room) {
    struct roads roads = {.node_count = node_count, .room = room, .day = DAY_SECONDS};
    roads.from = allocate(room, sizeof *roads.from);
    roads.to = allocate(room, sizeof *roads.to);
    for (int field = 0; field < FIELD_COUNT; field++)
        roads.fields[field] = allocate(room, sizeof(int64_t));
    return roads;
}

void roads_destroy(struct roads *roads) {
    free(roads->from);
    free(roads->to);
    for (int field = 0; field < FIELD_COUNT; field++)
        free(roads->fields[field]);
}

size_t roads_add(struct roads *roads, uint32_t from, uint32_t to, int64_t length) {
    if (roads->count == roads->room || from >= roads->node_count || to >= roads->node_count)
        fail("road %zu does not fit a network of %u nodes and %zu roads", roads->count + 1,
             roads->node_count, roads->room);
    roads->from[roads->count] = from;
    roads->to[roads->count] = to;
    roads->fields[LENGTH][roads->count] = length;
    return roads->count++;
}

uint32_t random_below(uint64_t *seed, size_t count) {
    return (uint32_t)random_between(seed, 0, (int64_t)count - 1);
}

/* The numbers below `count`, in random order but for `kept` of them at each end. */
static uint32_t *random_order(uint64_t *seed, size_t count, size_t kept) {
    uint32_t *order = allocate(count, sizeof *order);
    for (uint32_t i = 0; i < count; i++) {
        size_t other = i < kept || i >= count - kept ? i : kept + random_below(seed, i + 1 - kept);
        order[i] = order[other];
        order[other] = i;
    }
    return order;
}

void roads_shuffle(struct roads *roads, uint64_t *seed) {
    uint32_t *names = random_order(seed, roads->node_count, 1);
    uint32_t *order = random_order(seed, roads->count, 0);
    struct roads shuffled = roads_create(roads->node_count, roads->count);
    shuffled.two_way = roads->two_way;
    shuffled.day = roads->day;
    for (size_t i = 0; i < roads->count; i++)
        roads_add(&shuffled, names[roads->from[order[i]]], names[roads->to[order[i]]],
                  roads->fields[LENGTH][order[i]]);
    roads_destroy(roads);
    *roads = shuffled;
    free(order);
    free(names);
}

void roads_write_dimacs(const struct roads *roads, const char *path) {
    FILE *file = file_open(path, "w");
    fprintf(file, "p sp %u %zu\n", roads->node_count, roads->count);
    for (size_t road = 0; road < roads->count; road++) {
        fputs("a ", file);
        WRITE_LINE(file, roads->from[road] + 1, roads->to[road] + 1, roads->fields[LENGTH][road]);
    }
    file_close(file);
}

static void write_row(FILE *file, const struct roads *roads, size_t road, unsigned fields) {
    fprintf(file, "%u,%u", roads->from[road] + 1, roads->to[road] + 1);
    for (int field = 0; field < FIELD_COUNT; field++) {
        if (!(fields & FIELD_BIT(field)))
            continue;
        fputc(',', file);
        int decimals = field == LENGTH ? roads->decimals : 0;
        if (field < OPENS || roads->fields[CLOSES][road])
            fputs(number_text(roads->fields[field][road], decimals).text, file);
    }
}

void roads_write_csv(const struct roads *roads, const char *path, unsigned fields,
                     int unused_columns) {
    FILE *file = file_open(path, "w");
    fputs("from,to", file);
    for (int field = 0; field < FIELD_COUNT; field++)
        if (fields & FIELD_BIT(field))
            fprintf(file, ",%s", field_names[field]);
    for (int i = 0; i < unused_columns; i++)
        fprintf(file, ",geometry_%d", i + 1);
    fputc('\n', file);
    for (size_t road = 0; road < roads->count; road++) {
        write_row(file, roads, road, fields);
        for (int i = 0; i < unused_columns; i++)
            fprintf(file, ",\"LINESTRING (-73.%07u 40.%07zu, -73.%07u 40.%07d)\"",
                    roads->from[road], road, roads->to[road], i);
        fputc('\n', file);
    }
    file_close(file);
}

struct roads roads_read_dimacs(const char *path) {
    FILE *file = file_open(path, "r");
    struct roads roads = {0};
    char *line = NULL;
    size_t room = 0;
    while (getline(&line, &room, file) > 0) {
        char *rest;
        if (!roads.room && strncmp(line, "p sp ", 5) == 0) {
            uint32_t node_count = (uint32_t)strtoul(line + 5, &rest, 10);
            roads = roads_create(node_count, strtoul(rest, NULL, 10));
        } else if (roads.room && line[0] == 'a') {
            uint32_t from = (uint32_t)strtoul(line + 1, &rest, 10);
            uint32_t to = (uint32_t)strtoul(rest, &rest, 10);
            roads_add(&roads, from - 1, to - 1, strtoll(rest, NULL, 10));
        }
    }
    free(line);
    file_close(file);
    if (!roads.count)
        fail("%s has no roads; a city is a DIMACS .gr file", path);
    return roads;
}
