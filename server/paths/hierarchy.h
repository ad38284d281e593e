/* The shape of a customizable contraction hierarchy, which every weight of a graph shares.
 *
 * An edge joins a node to an ancestor in the tree: where a road does, or where contracting a node
 * below them joins the two. Its size is known before its edges are built. Once they are, it never
 * changes, and a count of references lets a reload share it. All of it is MEMORY_INDEX. */
#pragma once

#include "server/paths/tree.h"

#include <stdatomic.h>

/* Depths are kept in 16 bits, and a shortcut's number leaves a bit for a flag. */
enum { HIERARCHY_HEIGHT_MAX = UINT16_MAX, HIERARCHY_EDGES_MAX = 1 << 30 };

/* An edge as its upper end sees it. The lower end's edges to yet higher nodes are `first` up to
 * `edge`, and each closes a triangle. */
struct lower_edge {
    uint32_t first;
    uint32_t edge;
};

struct hierarchy {
    atomic_size_t references;
    struct tree tree;
    uint64_t edge_count;
    uint64_t triangle_count;
    uint64_t mean_climb; /* how many edges leave a node and its ancestors */

    /* The edges up from `rank` are first[rank] up to first[rank + 1], the highest head first. */
    uint32_t *first;
    uint32_t *head;
    uint16_t *head_depth;

    /* The edges up to `rank`, in the same manner; those of descendants before their ancestors'. */
    uint32_t *first_lower;
    struct lower_edge *lower;

    uint8_t *has_road; /* a bit for each edge */
};

/* An edge in one direction: FORWARD is up, BACKWARD is down. */
static inline uint32_t shortcut_of(uint32_t edge, enum direction direction) {
    return edge * 2 + direction;
}

/* Builds the tree, and counts edges and triangles, but stops once past `triangles_most` or
 * HIERARCHY_EDGES_MAX. NULL when memory runs out. */
struct hierarchy *hierarchy_plan(const struct skeleton *skeleton, const uint32_t *order,
                                 uint64_t triangles_most);

/* What hierarchy_connect allocates. */
size_t hierarchy_edge_bytes(const struct hierarchy *hierarchy);

/* Builds the edges of a plan that is within the limits. False when memory runs out. */
bool hierarchy_connect(struct hierarchy *hierarchy, const struct skeleton *skeleton);

size_t hierarchy_bytes(const struct hierarchy *hierarchy);

struct hierarchy *hierarchy_retain(struct hierarchy *hierarchy);
void hierarchy_release(struct hierarchy *hierarchy);

/* The edge between two ranks, or ID_NONE. */
uint32_t hierarchy_find_edge(const struct hierarchy *hierarchy, uint32_t lower, uint32_t upper);

/* Finds the shortcut along each road's own direction; ID_NONE for a road that joins no two nodes.
 * False if the graph joins other pairs of nodes than the skeleton did, or if memory runs out. */
bool hierarchy_place_roads(const struct hierarchy *hierarchy, const struct graph *graph,
                           uint32_t *shortcuts);
