/* What all engines share. An engine takes integers and fills integers, in the graph's units. */
#pragma once

#include "server/base/search.h"
#include "server/graph/graph.h"

/* Every real answer is zero or more. */
#define ANSWER_NONE INT64_C(-1)

/* The most queries that an engine takes in one call. */
enum { ENGINE_BATCH = SEARCH_BATCH };

static inline int64_t answer_of_distance(int64_t distance) {
    return distance < DISTANCE_NONE ? distance : ANSWER_NONE;
}

/* A corner of a curve. */
struct point {
    int64_t x;
    int64_t y;
};
