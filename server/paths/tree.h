/* The elimination tree of an order: a node's parent is the first to be contracted of the
 * neighbours that it has when its own turn comes. Every road joins a node to an ancestor.
 *
 * Nodes are renumbered by rank, in preorder: an ancestor has a lower rank, and a subtree is a run
 * of ranks. Each component has a root of its own, at depth 0. All of it is MEMORY_INDEX. */
#pragma once

#include "server/paths/skeleton.h"

struct tree {
    uint32_t count;
    uint32_t height; /* the greatest depth plus one */
    uint32_t *rank;  /* by node; the others are by rank */
    uint32_t *node;
    uint32_t *parent; /* ID_NONE at a root */
    uint32_t *depth;
    uint32_t *size; /* of its subtree */
};

/* False, with nothing held, when memory runs out. */
bool tree_init(struct tree *tree, const struct skeleton *skeleton, const uint32_t *order);
void tree_finish(struct tree *tree);
size_t tree_bytes(const struct tree *tree);

/* `thread` is below tree_threads(), and can pick a scratch. */
typedef void tree_visitor(void *context, uint32_t rank, size_t thread);
size_t tree_threads(const struct tree *tree);

enum tree_walk { ANCESTORS_FIRST, DESCENDANTS_FIRST };

/* Visits every rank once, separate subtrees on separate cores. `subject` is for the progress
 * line. */
void tree_visit(const struct tree *tree, enum tree_walk walk, const char *subject,
                tree_visitor *visitor, void *context);
