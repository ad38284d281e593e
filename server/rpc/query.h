/* Queries from JSON to the integers that engines take. Nothing passes through floating point. */
#pragma once

#include "protocol/json.h"
#include "server/engines/answer.h"
#include "server/paths/router.h"
#include "server/rpc/output.h"

enum value_kind {
    VALUE_NONE,
    VALUE_BOUND,     /* a limit, budget or target: rounded down, which compares exactly */
    VALUE_COUNT,     /* whole, and at most `largest` */
    VALUE_DEPARTURE, /* a time of day, rounded up */
    VALUE_ARRIVAL,   /* a time of day, rounded down */
};

/* What one query of a batch looks like: a value, [from, to], or [from, to, value]. */
struct query_shape {
    const struct ids *nodes; /* NULL where it is a value alone */
    enum value_kind kind;
    const char *name; /* of the value: "limit" */
    int decimals;
    int64_t largest;                          /* scaled; before rounding up */
    char why_largest[FAULT_MESSAGE_ROOM / 2]; /* for a count */
};

/* A bad query stands here as a harmless one, from node 0 to itself with the value 0. */
struct query_block {
    size_t first; /* its position in the batch */
    size_t count;
    size_t bad_count;
    bool is_bad[ENGINE_BATCH];
    struct node_pair pairs[ENGINE_BATCH];
    int64_t values[ENGINE_BATCH];
    int64_t answers[ENGINE_BATCH];
};

/* Reads `block->count` elements of a scanned list, and notes the bad ones in `faults`, which may
 * be NULL. False when memory runs out. */
bool query_read_block(const struct query_shape *shape, struct json_cursor *cursor,
                      struct query_block *block, struct output *faults);

/* The node that a valid JSON value names, or ID_NONE with the fault noted. False when memory runs
 * out. */
bool query_read_node(const struct ids *nodes, struct json_span value, size_t position,
                     uint32_t *node, struct output *faults);

/* A whole number of either sign, written in any way that a value may be. */
bool query_read_integer(struct json_span value, int64_t *integer);
