#include "server/paths/tree.h"

#include "server/base/macros.h"
#include "server/base/memory.h"
#include "server/base/parallel.h"
#include "server/base/progress.h"

#include <string.h>

enum { GRAIN_LEAST = 2048, GRAINS_FOR_A_THREAD = 8 };

/* Liu's algorithm, by node. `top` leads from a contracted node towards the root of its tree so
 * far, and is ID_NONE for the others. */
static void find_parents(const struct skeleton *skeleton, const uint32_t *order, uint32_t *parent,
                         uint32_t *top) {
    memset(top, 0xff, skeleton->count * sizeof *top);
    for (uint32_t turn = 0; turn < skeleton->count; turn++) {
        uint32_t node = order[turn];
        parent[node] = ID_NONE;
        top[node] = node;
        for (uint32_t at = skeleton->first[node]; at < skeleton->first[node + 1]; at++) {
            uint32_t below = skeleton->neighbours[at];
            while (top[below] != ID_NONE && top[below] != node) {
                uint32_t next = top[below];
                top[below] = node;
                if (next == below)
                    parent[below] = node;
                below = next;
            }
        }
    }
}

/* `room` holds each node's subtree size until it has a rank, then the next rank for a child. */
static void assign_ranks(struct tree *tree, const uint32_t *order, const uint32_t *parent,
                         uint32_t *room) {
    for (uint32_t node = 0; node < tree->count; node++)
        room[node] = 1;
    for (uint32_t turn = 0; turn < tree->count; turn++)
        if (parent[order[turn]] != ID_NONE)
            room[parent[order[turn]]] += room[order[turn]];
    uint32_t next_root = 0;
    for (uint32_t turn = tree->count; turn-- > 0;) {
        uint32_t node = order[turn];
        bool is_root = parent[node] == ID_NONE;
        uint32_t *next = is_root ? &next_root : &room[parent[node]];
        uint32_t rank = *next;
        *next += room[node];
        tree->rank[node] = rank;
        tree->node[rank] = node;
        tree->size[rank] = room[node];
        tree->parent[rank] = is_root ? ID_NONE : tree->rank[parent[node]];
        tree->depth[rank] = is_root ? 0 : tree->depth[tree->parent[rank]] + 1;
        tree->height = MAX(tree->height, tree->depth[rank] + 1);
        room[node] = rank + 1;
    }
}

bool tree_init(struct tree *tree, const struct skeleton *skeleton, const uint32_t *order) {
    size_t count = skeleton->count;
    *tree = (struct tree){0};
    uint32_t *arrays = memory_alloc(MEMORY_INDEX, count, 5 * sizeof *arrays);
    uint32_t *work = memory_alloc(MEMORY_INDEX, count, 2 * sizeof *work);
    if (arrays && work) {
        *tree = (struct tree){
            .count = skeleton->count,
            .rank = arrays,
            .node = arrays + count,
            .parent = arrays + 2 * count,
            .depth = arrays + 3 * count,
            .size = arrays + 4 * count,
        };
        find_parents(skeleton, order, work, work + count);
        assign_ranks(tree, order, work, work + count);
    } else {
        memory_free(arrays);
    }
    memory_free(work);
    return tree->rank != NULL;
}

void tree_finish(struct tree *tree) {
    memory_free(tree->rank);
    *tree = (struct tree){0};
}

size_t tree_bytes(const struct tree *tree) {
    return memory_size(tree->rank);
}

/* The trunk is the ranks whose subtrees are larger than a grain. One thread visits it; the
 * subtrees that hang from it are shared out by the grain of ranks in which their roots lie. */
struct tour {
    const struct tree *tree;
    enum tree_walk walk;
    const char *subject;
    tree_visitor *visitor;
    void *context;
    uint32_t grain;
};

static bool is_in_trunk(const struct tour *tour, uint32_t rank) {
    return tour->tree->size[rank] > tour->grain;
}

static void visit_trunk(const struct tour *tour) {
    for (uint32_t i = 0, count = tour->tree->count; i < count; i++) {
        uint32_t rank = tour->walk == ANCESTORS_FIRST ? i : count - 1 - i;
        if (is_in_trunk(tour, rank))
            tour->visitor(tour->context, rank, 0);
    }
}

static void visit_grain(void *context, size_t index, size_t thread) {
    const struct tour *tour = context;
    const struct tree *tree = tour->tree;
    uint32_t start = (uint32_t)index * tour->grain;
    progress_show("building", tour->subject, start, tree->count);
    for (uint32_t root = start; root < MIN(start + tour->grain, tree->count); root++) {
        uint32_t parent = tree->parent[root];
        if (is_in_trunk(tour, root) || (parent != ID_NONE && !is_in_trunk(tour, parent)))
            continue;
        for (uint32_t i = 0, size = tree->size[root]; i < size; i++)
            tour->visitor(tour->context, root + (tour->walk == ANCESTORS_FIRST ? i : size - 1 - i),
                          thread);
    }
}

size_t tree_threads(const struct tree *tree) {
    return tree->count > GRAIN_LEAST ? parallel_threads() : 1;
}

void tree_visit(const struct tree *tree, enum tree_walk walk, const char *subject,
                tree_visitor *visitor, void *context) {
    uint32_t grain = tree->count / (uint32_t)(GRAINS_FOR_A_THREAD * tree_threads(tree));
    struct tour tour = {tree, walk, subject, visitor, context, MAX(grain, GRAIN_LEAST)};
    if (walk == ANCESTORS_FIRST)
        visit_trunk(&tour);
    parallel_for((tree->count + tour.grain - 1) / tour.grain, visit_grain, &tour);
    if (walk == DESCENDANTS_FIRST)
        visit_trunk(&tour);
}
