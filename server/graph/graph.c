#include "server/graph/graph.h"

#include "server/base/memory.h"

#include <string.h>

const char *column_name(enum column column) {
    static const char *const names[COLUMN_COUNT] = {
        [COLUMN_LENGTH] = "length",
        [COLUMN_TIME] = "time",
        [COLUMN_HEAT] = "heat",
        [COLUMN_CLOSURE_COST] = "closure_cost",
        [COLUMN_UPGRADE_GAIN] = "upgrade_gain",
        [COLUMN_TEMPERATURE] = "temperature",
        [COLUMN_OPENS] = "opens",
        [COLUMN_CLOSES] = "closes",
    };
    return names[column];
}

static bool are_same(const void *one, const void *other, size_t bytes) {
    return one == other || (one && other && memcmp(one, other, bytes) == 0);
}

bool graphs_weigh_alike(const struct graph *one, const struct graph *other, enum column weight) {
    size_t count = one->roads.count;
    return one->nodes.count == other->nodes.count && count == other->roads.count &&
           are_same(one->values[weight], other->values[weight], count * sizeof(int64_t)) &&
           are_same(one->backward[weight], other->backward[weight], count * sizeof(int64_t)) &&
           are_same(one->ways, other->ways, count * sizeof *one->ways) &&
           are_same(one->from, other->from, count * sizeof *one->from) &&
           are_same(one->to, other->to, count * sizeof *one->to);
}

void graph_finish(struct graph *graph) {
    ids_finish(&graph->nodes);
    ids_finish(&graph->roads);
    memory_free(graph->from);
    memory_free(graph->to);
    memory_free(graph->ways);
    for (int column = 0; column < COLUMN_COUNT; column++)
        memory_free(graph->values[column]);
    for (int weight = 0; weight < WEIGHT_COUNT; weight++)
        memory_free(graph->backward[weight]);
    memory_free(graph->coordinates);
    memory_free(graph->coordinates_fault);
    *graph = (struct graph){0};
}
