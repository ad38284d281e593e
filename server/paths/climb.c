#include "server/paths/climb.h"

#include "server/base/macros.h"

/* Lays two climbs in the scratch's block, and returns room for `extra` distances after them. */
static int64_t *lay_out(struct climb climbs[2], const struct metric *metric,
                        struct path_scratch *scratch, size_t extra) {
    size_t height = metric->hierarchy->tree.height;
    int64_t *block = path_scratch_block(scratch, (3 * height + extra) * sizeof *block);
    if (!block)
        return NULL;
    uint32_t *ranks = (uint32_t *)(block + 2 * height);
    climbs[0] = (struct climb){.ranks = ranks, .distances = block};
    climbs[1] = (struct climb){.ranks = ranks + height, .distances = block + height};
    return block + 3 * height;
}

static void start(struct climb *climb, const struct tree *tree, uint32_t node) {
    uint32_t rank = tree->rank[node];
    climb->count = tree->depth[rank] + 1;
    for (uint32_t depth = climb->count; depth-- > 0; rank = tree->parent[rank]) {
        climb->ranks[depth] = rank;
        climb->distances[depth] = depth + 1 == climb->count ? 0 : DISTANCE_NONE;
    }
}

/* Follows the edges up from one ancestor, unless it is `limit` or more away. */
static void step_up(struct climb *climb, const struct metric *metric, enum direction direction,
                    uint32_t depth, int64_t limit) {
    const struct hierarchy *hierarchy = metric->hierarchy;
    const int64_t *weights = metric->weights[direction];
    int64_t *distances = climb->distances;
    int64_t here = distances[depth];
    if (here >= limit)
        return;
    const uint32_t *first = hierarchy->first + climb->ranks[depth];
    for (size_t edge = first[0], end = first[1]; edge < end; edge++) {
        int64_t *there = &distances[hierarchy->head_depth[edge]];
        *there = MIN(*there, here + weights[edge]);
    }
}

static void climb_to_root(struct climb *climb, const struct metric *metric, uint32_t node,
                          enum direction direction) {
    start(climb, &metric->hierarchy->tree, node);
    for (uint32_t depth = climb->count; depth-- > 0;)
        step_up(climb, metric, direction, depth, DISTANCE_NONE);
}

bool climb_from(struct climb *climb, const struct metric *metric, struct path_scratch *scratch,
                uint32_t node, enum direction direction) {
    struct climb climbs[2];
    if (!lay_out(climbs, metric, scratch, 0))
        return false;
    *climb = climbs[0];
    climb_to_root(climb, metric, node, direction);
    return true;
}

/* The edge from the ancestor at `lower` by which the climb came to `depth`, or ID_NONE. */
static uint32_t edge_taken(const struct climb *climb, const struct metric *metric,
                           enum direction direction, uint32_t lower, uint32_t depth) {
    int64_t gap = climb->distances[depth] - climb->distances[lower];
    uint32_t edge =
        gap < 0 ? ID_NONE
                : hierarchy_find_edge(metric->hierarchy, climb->ranks[lower], climb->ranks[depth]);
    return edge != ID_NONE && metric->weights[direction][edge] == gap ? edge : ID_NONE;
}

/* Appends the shortcuts between the ancestor at `depth` and the climb's node, from the top. */
static bool retrace(const struct climb *climb, const struct metric *metric,
                    enum direction direction, uint32_t depth, struct list *shortcuts) {
    for (uint32_t lower = depth + 1; lower < climb->count; lower++) {
        uint32_t edge = edge_taken(climb, metric, direction, lower, depth);
        if (edge == ID_NONE)
            continue;
        if (!list_append(shortcuts, shortcut_of(edge, direction)))
            return false;
        depth = lower;
    }
    return true;
}

bool climb_pair(const struct metric *metric, struct path_scratch *scratch, struct node_pair pair,
                int64_t *distance, struct list *shortcuts) {
    struct climb climbs[2];
    if (!lay_out(climbs, metric, scratch, 0))
        return false;
    struct climb *up = &climbs[FORWARD];
    struct climb *down = &climbs[BACKWARD];
    start(up, &metric->hierarchy->tree, pair.from);
    start(down, &metric->hierarchy->tree, pair.to);
    int64_t best = DISTANCE_NONE;
    uint32_t top = 0;
    for (uint32_t depth = MAX(up->count, down->count); depth-- > 0;) {
        if (depth < MIN(up->count, down->count) && up->ranks[depth] == down->ranks[depth] &&
            up->distances[depth] + down->distances[depth] < best) {
            best = up->distances[depth] + down->distances[depth];
            top = depth;
        }
        for (enum direction side = FORWARD; side <= BACKWARD; side++)
            if (depth < climbs[side].count)
                step_up(&climbs[side], metric, side, depth, best);
    }
    *distance = best;
    if (!shortcuts || best == DISTANCE_NONE)
        return true;
    size_t before = shortcuts->count;
    if (!retrace(up, metric, FORWARD, top, shortcuts))
        return false;
    list_reverse_from(shortcuts, before);
    return retrace(down, metric, BACKWARD, top, shortcuts);
}

/* A descent takes ranks in rising order, so the last one seen at each depth is an ancestor of the
 * next, and `above` need only hold a distance for each depth. */
struct descent {
    struct climb climb;
    int64_t *above;
    const uint32_t *first;
    const uint32_t *depth;
    const uint16_t *head_depth;
    const int64_t *weights;
};

/* Returns room for `extra` distances; NULL when memory runs out. */
static int64_t *descent_start(struct descent *descent, const struct metric *metric,
                              struct path_scratch *scratch, uint32_t origin,
                              enum direction direction, size_t extra) {
    const struct hierarchy *hierarchy = metric->hierarchy;
    struct climb climbs[2];
    int64_t *room = lay_out(climbs, metric, scratch, extra);
    if (!room)
        return NULL;
    climb_to_root(&climbs[0], metric, origin, direction);
    for (uint32_t depth = climbs[0].count; depth < hierarchy->tree.height; depth++)
        climbs[0].ranks[depth] = ID_NONE;
    *descent = (struct descent){climbs[0],
                                climbs[1].distances,
                                hierarchy->first,
                                hierarchy->tree.depth,
                                hierarchy->head_depth,
                                metric->weights[!direction]};
    return room;
}

static inline int64_t descend_to(const struct descent *descent, uint32_t rank) {
    uint32_t depth = descent->depth[rank];
    const struct climb *climb = &descent->climb;
    int64_t best = climb->ranks[depth] == rank ? climb->distances[depth] : DISTANCE_NONE;
    for (size_t edge = descent->first[rank], end = descent->first[rank + 1]; edge < end; edge++) {
        int64_t distance = descent->above[descent->head_depth[edge]] + descent->weights[edge];
        best = MIN(best, distance);
    }
    return descent->above[depth] = best;
}

bool climb_sweep(const struct metric *metric, struct path_scratch *scratch, uint32_t origin,
                 enum direction direction, int64_t *distances) {
    const struct tree *tree = &metric->hierarchy->tree;
    struct descent descent;
    if (!descent_start(&descent, metric, scratch, origin, direction, 0))
        return false;
    for (uint32_t rank = 0; rank < tree->count; rank++)
        distances[tree->node[rank]] = descend_to(&descent, rank);
    return true;
}

const int64_t *climb_sweep_some(const struct metric *metric, struct path_scratch *scratch,
                                uint32_t source, const uint32_t *ranks, size_t count) {
    struct descent descent;
    int64_t *distances = descent_start(&descent, metric, scratch, source, FORWARD, count);
    for (size_t i = 0; distances && i < count; i++)
        distances[i] = descend_to(&descent, ranks[i]);
    return distances;
}
