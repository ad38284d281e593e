#include "server/formats/scale.h"

#include "protocol/digits.h"
#include "server/base/log.h"
#include "server/base/macros.h"
#include "server/base/memory.h"
#include "server/graph/bounds.h"

#include <inttypes.h>
#include <string.h>

/* Columns that share one count of decimals. The first names the group. */
struct group {
    int size;
    enum column columns[4];
};

static const struct group groups[] = {
    {1, {COLUMN_LENGTH}},
    {4, {COLUMN_TIME, COLUMN_UPGRADE_GAIN, COLUMN_OPENS, COLUMN_CLOSES}},
    {1, {COLUMN_CLOSURE_COST}},
    {1, {COLUMN_TEMPERATURE}},
};

/* What rounding to one count of decimals did. */
struct outcome {
    enum column too_large; /* COLUMN_COUNT if all fit */
    uint64_t vanished;     /* values that were not zero and became zero */
};

void exact_columns_finish(struct exact_columns *exact) {
    for (int column = 0; column < COLUMN_COUNT; column++)
        memory_free(exact->forward[column]);
    for (int weight = 0; weight < WEIGHT_COUNT; weight++)
        memory_free(exact->backward[weight]);
    *exact = (struct exact_columns){0};
}

static bool allocate_values(const struct scaling *scaling, int64_t **values) {
    *values = memory_alloc(MEMORY_GRAPH, scaling->graph->roads.count, sizeof **values);
    return *values || error_out_of_memory(scaling->error);
}

static int most_places(const struct decimal *cells, uint32_t count, int most) {
    for (uint32_t road = 0; cells && road < count; road++) {
        if (-cells[road].exponent > most || cells[road].tail != TAIL_NONE) {
            int places = decimal_places(&cells[road]);
            most = MAX(most, places);
        }
    }
    return most;
}

/* Gives the column both its exact cells and room for its values, and raises `places` to its. */
static bool prepare_column(const struct scaling *scaling, enum column column, int *places) {
    struct graph *graph = scaling->graph;
    struct decimal **cells = &scaling->exact->forward[column];
    uint32_t count = graph->roads.count;
    if (*cells) {
        const struct decimal *backward =
            column < WEIGHT_COUNT ? scaling->exact->backward[column] : NULL;
        *places = most_places(backward, count, most_places(*cells, count, *places));
        return allocate_values(scaling, &graph->values[column]) &&
               (!backward || allocate_values(scaling, &graph->backward[column]));
    }
    if (!graph->values[column] || *places == 0)
        return true;
    /* Whole numbers beside a day that has decimals. */
    *cells = memory_alloc(MEMORY_GRAPH, count, sizeof **cells);
    if (!*cells)
        return error_out_of_memory(scaling->error);
    for (uint32_t road = 0; road < count; road++)
        (*cells)[road] = (struct decimal){.digits = (uint64_t)graph->values[column][road]};
    return true;
}

/* `ways` is for backward cells, which on a road that is not two-way only repeat the forward ones.
 */
static bool round_cells(const struct decimal *cells, const uint8_t *ways, uint32_t count,
                        int decimals, int64_t blank, int64_t *values, struct outcome *outcome) {
    for (uint32_t road = 0; cells && road < count; road++) {
        if (cells[road].negative)
            values[road] = blank;
        else if (!decimal_scale(&cells[road], decimals, ROUND_HALF_UP, &values[road]))
            return false;
        outcome->vanished +=
            values[road] == 0 && cells[road].digits != 0 && (!ways || ways[road] == WAYS_BOTH);
    }
    return true;
}

static bool round_column(const struct scaling *scaling, enum column column, int decimals,
                         struct outcome *outcome) {
    struct graph *graph = scaling->graph;
    uint32_t count = graph->roads.count;
    int64_t *values = graph->values[column];
    graph->decimals[column] = decimals;
    if (!round_cells(scaling->exact->forward[column], NULL, count, decimals,
                     column == COLUMN_CLOSES ? graph->day : 0, values, outcome))
        return false;
    int64_t *backward = column < WEIGHT_COUNT ? graph->backward[column] : NULL;
    if (!backward)
        return true;
    if (!round_cells(scaling->exact->backward[column], graph->ways, count, decimals, 0, backward,
                     outcome))
        return false;
    for (uint32_t road = 0; scaling->lesser_way && road < count; road++)
        values[road] = backward[road] = MIN(values[road], backward[road]);
    return true;
}

static struct outcome round_group(const struct scaling *scaling, const struct group *group,
                                  int decimals) {
    struct graph *graph = scaling->graph;
    struct outcome outcome = {.too_large = group->columns[0]};
    if (group->columns[0] == COLUMN_TIME &&
        !decimal_scale(&scaling->day, decimals, ROUND_HALF_UP, &graph->day))
        return outcome;
    for (int i = 0; i < group->size; i++)
        if (!round_column(scaling, group->columns[i], decimals, &outcome))
            return (struct outcome){.too_large = group->columns[i]};
    if (bounds_hold(graph, group->columns[0]))
        outcome.too_large = COLUMN_COUNT;
    return outcome;
}

/* Before any rounding of heat, which may not fit. */
static __int128 size_of(const struct graph *graph, enum column column, uint32_t road) {
    enum column stored = column == COLUMN_HEAT ? COLUMN_LENGTH : column;
    __int128 size = graph->values[stored][road];
    if (stored < WEIGHT_COUNT)
        size = MAX(size, leg_weight(graph, stored, leg_of(road, BACKWARD)));
    return column == COLUMN_HEAT ? size * graph->values[COLUMN_TEMPERATURE][road] : size;
}

/* No one cell is at fault, so this names the largest. The readers have seen that each one fits. */
static bool refuse_overflow(const struct scaling *scaling, enum column column) {
    const struct graph *graph = scaling->graph;
    uint32_t largest = 0;
    for (uint32_t road = 1; road < graph->roads.count; road++)
        if (size_of(graph, column, road) > size_of(graph, column, largest))
            largest = road;
    bool heat = column == COLUMN_HEAT;
    enum column shown = heat ? COLUMN_LENGTH : column;
    return error_set(
        scaling->error,
        "%s: %s%s is so large that an answer could overflow 64 bits, even with no decimals; the "
        "largest is on road %s, from %s to %s, with the %s %s; use a larger unit, and leave out "
        "roads that a huge value closes",
        scaling->name, column_name(column),
        heat                    ? " (length times temperature)"
        : column == COLUMN_TIME ? ", or the day,"
                                : "",
        id_text(ids_get(&graph->roads, largest)).text,
        id_text(ids_get(&graph->nodes, graph->from[largest])).text,
        id_text(ids_get(&graph->nodes, graph->to[largest])).text, column_name(shown),
        number_text((int64_t)size_of(graph, shown, largest), graph->decimals[shown]).text);
}

static bool report(const struct scaling *scaling, enum column column, int wanted, bool rounded,
                   struct outcome outcome) {
    const struct graph *graph = scaling->graph;
    if (outcome.too_large != COLUMN_COUNT)
        return refuse_overflow(scaling, outcome.too_large);
    int decimals = graph->decimals[column];
    const char *subject = column == COLUMN_TIME ? "every time" : column_name(column);
    if (rounded)
        log_event("%s: %s is rounded to %d decimal%s%s", scaling->name, subject, decimals,
                  decimals == 1 ? "" : "s",
                  decimals < MIN(wanted, scaling->ceiling)
                      ? ", since an answer could overflow with more"
                      : "; --decimals sets how many are kept");
    if (outcome.vanished > 0)
        log_event("%s: warning: rounding %s turned %" PRIu64
                  " of its values into zero; raise --decimals, or use a smaller unit",
                  scaling->name, subject, outcome.vanished);
    return true;
}

/* Engines share work between the directions where there is one array. */
static void drop_equal_backward(struct graph *graph, enum column weight) {
    if (graph->backward[weight] && memcmp(graph->backward[weight], graph->values[weight],
                                          graph->roads.count * sizeof(int64_t)) == 0) {
        memory_free(graph->backward[weight]);
        graph->backward[weight] = NULL;
    }
}

static bool scale_group(const struct scaling *scaling, const struct group *group) {
    enum column lead = group->columns[0];
    int places = lead == COLUMN_TIME ? decimal_places(&scaling->day) : 0;
    for (int i = 0; i < group->size; i++)
        if (!prepare_column(scaling, group->columns[i], &places))
            return false;
    int decimals = MIN(places, scaling->ceiling);
    struct outcome outcome = round_group(scaling, group, decimals);
    while (outcome.too_large != COLUMN_COUNT && decimals > 0)
        outcome = round_group(scaling, group, --decimals);
    for (int i = 0; i < group->size; i++) {
        memory_free(scaling->exact->forward[group->columns[i]]);
        scaling->exact->forward[group->columns[i]] = NULL;
    }
    if (lead < WEIGHT_COUNT)
        drop_equal_backward(scaling->graph, lead);
    return report(scaling, lead, places, decimals < places, outcome);
}

/* Fills `heats` with each product less its last `dropped` digits. False if one is too large. */
static bool multiply(const struct graph *graph, const int64_t *lengths, int dropped, int64_t *heats,
                     bool *rounded, struct outcome *outcome) {
    const int64_t *temperatures = graph->values[COLUMN_TEMPERATURE];
    unsigned __int128 unit =
        (unsigned __int128)powers_of_ten[dropped / 2] * powers_of_ten[dropped - dropped / 2];
    for (uint32_t road = 0; lengths && road < graph->roads.count; road++) {
        unsigned __int128 heat =
            (unsigned __int128)(uint64_t)lengths[road] * (uint64_t)temperatures[road];
        if (dropped > 0) {
            unsigned __int128 product = heat;
            heat = (product + unit / 2) / unit;
            *rounded |= heat * unit != product;
            outcome->vanished += heat == 0 && product != 0;
        }
        if (heat > INT64_MAX)
            return false;
        heats[road] = (int64_t)heat;
    }
    return true;
}

static bool derive_heat(const struct scaling *scaling) {
    struct graph *graph = scaling->graph;
    const int64_t *forward = graph->values[COLUMN_LENGTH];
    const int64_t *backward = graph->backward[COLUMN_LENGTH];
    if (!forward || !graph->values[COLUMN_TEMPERATURE])
        return true;
    if (!allocate_values(scaling, &graph->values[COLUMN_HEAT]) ||
        (backward && !allocate_values(scaling, &graph->backward[COLUMN_HEAT])))
        return false;
    int places = graph->decimals[COLUMN_LENGTH] + graph->decimals[COLUMN_TEMPERATURE];
    for (int decimals = MIN(places, scaling->ceiling); decimals >= 0; decimals--) {
        struct outcome outcome = {.too_large = COLUMN_COUNT};
        bool rounded = false;
        int dropped = places - decimals;
        graph->decimals[COLUMN_HEAT] = decimals;
        if (multiply(graph, forward, dropped, graph->values[COLUMN_HEAT], &rounded, &outcome) &&
            multiply(graph, backward, dropped, graph->backward[COLUMN_HEAT], &rounded, &outcome) &&
            bounds_hold(graph, COLUMN_HEAT))
            return report(scaling, COLUMN_HEAT, places, rounded, outcome);
    }
    return report(scaling, COLUMN_HEAT, places, false, (struct outcome){.too_large = COLUMN_HEAT});
}

bool scale_columns(const struct scaling *scaling) {
    for (size_t i = 0; i < COUNT_OF(groups); i++)
        if (!scale_group(scaling, &groups[i]))
            return false;
    return derive_heat(scaling);
}
