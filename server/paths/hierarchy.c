#include "server/paths/hierarchy.h"

#include "server/base/macros.h"
#include "server/base/memory.h"
#include "server/base/parallel.h"

#include <string.h>

enum { ROADS_IN_A_TASK = 16384 };

static size_t bit_bytes(const struct hierarchy *hierarchy) {
    return hierarchy->edge_count / 8 + 1;
}

static void set_bit(uint8_t *bits, uint32_t edge) {
    bits[edge / 8] |= (uint8_t)(1 << edge % 8);
}

/* The edges up to a node come from each rank on the tree's paths to it from its neighbours below.
 * `reached` names the last node that each rank was found to have an edge to. */
static void count_edges(struct hierarchy *hierarchy, const struct skeleton *skeleton,
                        uint32_t *reached, uint64_t triangles_most) {
    const struct tree *tree = &hierarchy->tree;
    uint32_t *degrees = hierarchy->first + 2;
    for (uint32_t upper = 0; upper < tree->count; upper++) {
        uint32_t node = tree->node[upper];
        uint32_t count = 0;
        for (uint32_t at = skeleton->first[node]; at < skeleton->first[node + 1]; at++) {
            for (uint32_t rank = tree->rank[skeleton->neighbours[at]];
                 rank > upper && reached[rank] != upper; rank = tree->parent[rank]) {
                reached[rank] = upper;
                hierarchy->triangle_count += degrees[rank]++;
                count++;
            }
        }
        hierarchy->edge_count += count;
        hierarchy->first_lower[upper + 2] = (uint32_t)hierarchy->edge_count;
        if (hierarchy->triangle_count > triangles_most ||
            hierarchy->edge_count > HIERARCHY_EDGES_MAX)
            return;
    }
    uint64_t climbs = 0;
    for (uint32_t rank = 0; rank < tree->count; rank++) {
        climbs += (uint64_t)degrees[rank] * tree->size[rank];
        degrees[rank] += hierarchy->first[rank + 1];
    }
    hierarchy->mean_climb = climbs / MAX(tree->count, 1);
}

static uint32_t *reached_create(uint32_t count) {
    uint32_t *reached = memory_alloc(MEMORY_INDEX, count, sizeof *reached);
    return reached ? memset(reached, 0xff, count * sizeof *reached) : NULL;
}

/* Until the edges are built, first[rank + 1] and first_lower[rank + 1] are where the rank's next
 * one goes, and so they end as its successor's start. */
struct hierarchy *hierarchy_plan(const struct skeleton *skeleton, const uint32_t *order,
                                 uint64_t triangles_most) {
    struct hierarchy *hierarchy = memory_zeroed(MEMORY_INDEX, 1, sizeof *hierarchy);
    if (!hierarchy)
        return NULL;
    hierarchy->references = 1;
    hierarchy->first = memory_zeroed(MEMORY_INDEX, (size_t)skeleton->count + 2, sizeof(uint32_t));
    hierarchy->first_lower =
        memory_zeroed(MEMORY_INDEX, (size_t)skeleton->count + 2, sizeof(uint32_t));
    uint32_t *reached = reached_create(skeleton->count);
    if (hierarchy->first && hierarchy->first_lower && reached &&
        tree_init(&hierarchy->tree, skeleton, order)) {
        count_edges(hierarchy, skeleton, reached, triangles_most);
    } else {
        hierarchy_release(hierarchy);
        hierarchy = NULL;
    }
    memory_free(reached);
    return hierarchy;
}

static void list_edges(struct hierarchy *hierarchy, const struct skeleton *skeleton,
                       uint32_t *reached) {
    const struct tree *tree = &hierarchy->tree;
    uint32_t *next = hierarchy->first + 1;
    for (uint32_t upper = 0; upper < tree->count; upper++) {
        uint32_t node = tree->node[upper];
        for (uint32_t at = skeleton->first[node]; at < skeleton->first[node + 1]; at++) {
            uint32_t neighbour = tree->rank[skeleton->neighbours[at]];
            for (uint32_t rank = neighbour; rank > upper && reached[rank] != upper;
                 rank = tree->parent[rank]) {
                reached[rank] = upper;
                hierarchy->head[next[rank]] = upper;
                hierarchy->head_depth[next[rank]++] = (uint16_t)tree->depth[upper];
            }
            if (neighbour > upper)
                set_bit(hierarchy->has_road, next[neighbour] - 1);
        }
    }
}

static void list_lower_edges(struct hierarchy *hierarchy) {
    uint32_t *next = hierarchy->first_lower + 1;
    for (uint32_t rank = hierarchy->tree.count; rank-- > 0;) {
        uint32_t first = hierarchy->first[rank];
        for (uint32_t edge = first; edge < hierarchy->first[rank + 1]; edge++)
            hierarchy->lower[next[hierarchy->head[edge]]++] = (struct lower_edge){first, edge};
    }
}

size_t hierarchy_edge_bytes(const struct hierarchy *hierarchy) {
    size_t each =
        sizeof *hierarchy->head + sizeof *hierarchy->head_depth + sizeof *hierarchy->lower;
    return hierarchy->edge_count * each + bit_bytes(hierarchy);
}

bool hierarchy_connect(struct hierarchy *hierarchy, const struct skeleton *skeleton) {
    size_t count = hierarchy->edge_count;
    hierarchy->head = memory_alloc(MEMORY_INDEX, count, sizeof *hierarchy->head);
    hierarchy->head_depth = memory_alloc(MEMORY_INDEX, count, sizeof *hierarchy->head_depth);
    hierarchy->lower = memory_alloc(MEMORY_INDEX, count, sizeof *hierarchy->lower);
    hierarchy->has_road = memory_zeroed(MEMORY_INDEX, bit_bytes(hierarchy), 1);
    uint32_t *reached = reached_create(skeleton->count);
    bool allocated = hierarchy->head && hierarchy->head_depth && hierarchy->lower &&
                     hierarchy->has_road && reached;
    if (allocated) {
        list_edges(hierarchy, skeleton, reached);
        list_lower_edges(hierarchy);
    }
    memory_free(reached);
    return allocated;
}

size_t hierarchy_bytes(const struct hierarchy *hierarchy) {
    return sizeof *hierarchy + tree_bytes(&hierarchy->tree) + memory_size(hierarchy->first) +
           memory_size(hierarchy->first_lower) + hierarchy_edge_bytes(hierarchy);
}

struct hierarchy *hierarchy_retain(struct hierarchy *hierarchy) {
    hierarchy->references++;
    return hierarchy;
}

void hierarchy_release(struct hierarchy *hierarchy) {
    if (!hierarchy || --hierarchy->references > 0)
        return;
    tree_finish(&hierarchy->tree);
    memory_free(hierarchy->first);
    memory_free(hierarchy->head);
    memory_free(hierarchy->head_depth);
    memory_free(hierarchy->first_lower);
    memory_free(hierarchy->lower);
    memory_free(hierarchy->has_road);
    memory_free(hierarchy);
}

uint32_t hierarchy_find_edge(const struct hierarchy *hierarchy, uint32_t lower, uint32_t upper) {
    uint32_t edge = hierarchy->first[lower];
    uint32_t count = hierarchy->first[lower + 1] - edge;
    for (; count > 1; count -= count / 2)
        edge += hierarchy->head[edge + count / 2] <= upper ? count / 2 : 0;
    return count > 0 && hierarchy->head[edge] == upper ? edge : ID_NONE;
}

struct placing {
    const struct hierarchy *hierarchy;
    const struct graph *graph;
    uint32_t *shortcuts;
    atomic_bool missing;
};

static uint32_t find_shortcut(const struct hierarchy *hierarchy, uint32_t from, uint32_t to) {
    uint32_t edge = hierarchy_find_edge(hierarchy, MAX(from, to), MIN(from, to));
    return edge == ID_NONE ? ID_NONE : shortcut_of(edge, to < from ? FORWARD : BACKWARD);
}

static void place_some_roads(void *context, size_t index, size_t thread) {
    (void)thread;
    struct placing *placing = context;
    const struct graph *graph = placing->graph;
    const uint32_t *rank = placing->hierarchy->tree.rank;
    uint32_t start = (uint32_t)index * ROADS_IN_A_TASK;
    for (uint32_t road = start; road < MIN(start + ROADS_IN_A_TASK, graph->roads.count); road++) {
        placing->shortcuts[road] = ID_NONE;
        if (!road_joins_two_nodes(graph, road))
            continue;
        placing->shortcuts[road] =
            find_shortcut(placing->hierarchy, rank[graph->from[road]], rank[graph->to[road]]);
        if (placing->shortcuts[road] == ID_NONE)
            placing->missing = true;
    }
}

bool hierarchy_place_roads(const struct hierarchy *hierarchy, const struct graph *graph,
                           uint32_t *shortcuts) {
    if (graph->nodes.count != hierarchy->tree.count)
        return false;
    struct placing placing = {.hierarchy = hierarchy, .graph = graph};
    placing.shortcuts = shortcuts;
    parallel_for((graph->roads.count + ROADS_IN_A_TASK - 1) / ROADS_IN_A_TASK, place_some_roads,
                 &placing);
    uint8_t *has_road = memory_zeroed(MEMORY_INDEX, bit_bytes(hierarchy), 1);
    if (!has_road)
        return false;
    for (uint32_t road = 0; road < graph->roads.count; road++)
        if (shortcuts[road] != ID_NONE)
            set_bit(has_road, shortcuts[road] / 2);
    bool same = !placing.missing && !memcmp(has_road, hierarchy->has_road, bit_bytes(hierarchy));
    memory_free(has_road);
    return same;
}
