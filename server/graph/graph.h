/* A road network in memory: the one model behind every question. It never changes once loaded.
 *
 * Nodes and roads are positions from 0. A leg is a road in one direction. A value is an integer
 * in units of 10^-decimals of its column. The graph owns every array (MEMORY_GRAPH). */
#pragma once

#include "server/graph/ids.h"

#include <stdbool.h>
#include <stdint.h>

/* No route. Twice this still fits in 64 bits, and bounds.h keeps every real sum below it. */
#define DISTANCE_NONE (INT64_MAX / 2)
#define LEG_NONE UINT32_MAX

/* Legs must fit in 32 bits, and so must METIS's indices. */
enum { GRAPH_NODES_MAX = 500000000, GRAPH_ROADS_MAX = 500000000, COORDINATE_DECIMALS = 7 };

enum column {
    /* The weights, which a route can minimise. */
    COLUMN_LENGTH,
    COLUMN_TIME,
    COLUMN_HEAT, /* length × temperature, rounded */
    WEIGHT_COUNT,
    COLUMN_CLOSURE_COST = WEIGHT_COUNT,
    COLUMN_UPGRADE_GAIN,
    COLUMN_TEMPERATURE,
    COLUMN_OPENS,  /* from 0, below the day; absent means 0 */
    COLUMN_CLOSES, /* up to the day and never equal to `opens`; absent means the day */
    COLUMN_COUNT,
};

/* A road has no ways where a table removes both of its directions. */
enum ways { WAYS_NONE, WAYS_ONE, WAYS_BOTH };

enum direction { FORWARD, BACKWARD };

/* In units of 10^-COORDINATE_DECIMALS degrees. */
#define COORDINATE_NONE INT32_MIN
struct coordinate {
    int32_t longitude; /* COORDINATE_NONE where the node has none */
    int32_t latitude;
};

struct graph {
    struct ids nodes;
    struct ids roads;
    uint32_t *from;
    uint32_t *to;
    uint8_t *ways;                   /* enum ways, by road */
    int64_t *values[COLUMN_COUNT];   /* by road, each zero or more; NULL where absent */
    int64_t *backward[WEIGHT_COUNT]; /* a weight from `to` to `from`; NULL where it is the same */
    int decimals[COLUMN_COUNT];      /* time, gain, opens, closes and the day share one count */
    int64_t day;
    bool has_default_ends;
    uint32_t default_from;
    uint32_t default_to;
    struct coordinate *coordinates; /* by node; NULL without usable ones */
    char *coordinates_fault;        /* why a nodes file gave none that are usable, or NULL */
};

/* As users write it: "length", "closure_cost". */
const char *column_name(enum column column);

/* Whether both have the same roads in the same positions, and the same values of that weight:
 * every route is then the same in both. Linear in the roads. */
bool graphs_weigh_alike(const struct graph *one, const struct graph *other, enum column weight);

/* Frees what the graph holds, however much of it was filled, and zeroes it. */
void graph_finish(struct graph *graph);

static inline uint32_t leg_of(uint32_t road, enum direction direction) {
    return road * 2 + direction;
}

static inline uint32_t leg_road(uint32_t leg) {
    return leg / 2;
}

static inline uint32_t leg_tail(const struct graph *graph, uint32_t leg) {
    return (leg % 2 == FORWARD ? graph->from : graph->to)[leg_road(leg)];
}

static inline uint32_t leg_head(const struct graph *graph, uint32_t leg) {
    return leg_tail(graph, leg ^ 1);
}

/* Whether its road may be travelled in that direction. */
static inline bool leg_exists(const struct graph *graph, uint32_t leg) {
    return graph->ways[leg_road(leg)] > leg % 2;
}

static inline int64_t leg_weight(const struct graph *graph, enum column weight, uint32_t leg) {
    const int64_t *backward = leg % 2 == BACKWARD ? graph->backward[weight] : NULL;
    return (backward ? backward : graph->values[weight])[leg_road(leg)];
}

static inline int64_t road_opens(const struct graph *graph, uint32_t road) {
    return graph->values[COLUMN_OPENS] ? graph->values[COLUMN_OPENS][road] : 0;
}

static inline int64_t road_closes(const struct graph *graph, uint32_t road) {
    return graph->values[COLUMN_CLOSES] ? graph->values[COLUMN_CLOSES][road] : graph->day;
}

static inline bool road_has_window(const struct graph *graph, uint32_t road) {
    return road_opens(graph, road) != 0 || road_closes(graph, road) != graph->day;
}
