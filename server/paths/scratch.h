/* The inside of one thread's working memory. Each part grows on first use (MEMORY_GRAPH), and
 * what returns bool is false only when that fails. */
#pragma once

#include "server/paths/router.h"
#include "server/paths/search.h"

/* A growing list. All zeros is an empty one. */
struct list {
    uint32_t *items;
    size_t count;
    size_t room;
};

bool list_grow(struct list *list, size_t more);
void list_reverse_from(struct list *list, size_t start);

/* Makes room for this many more items. */
static inline bool list_reserve(struct list *list, size_t more) {
    return list->count + more <= list->room || list_grow(list, more);
}

static inline bool list_append(struct list *list, uint32_t item) {
    if (!list_reserve(list, 1))
        return false;
    list->items[list->count++] = item;
    return true;
}

struct path_scratch {
    struct search searches[2];
    struct search bounds[2]; /* the lower bounds known so far, by enum direction */
    struct list legs;        /* of the last path */
    struct list pending;
    struct list links;
    void *block;
    size_t steps; /* how many nodes the last guided search expanded, for tests of its reach */
};

/* At least `bytes`, holding anything, until the next call; NULL when memory runs out. */
void *path_scratch_block(struct path_scratch *scratch, size_t bytes);

/* Appends to the scratch's legs, in the order of travel, those by which a search in `direction`
 * came to `node`. */
bool path_scratch_trace(struct path_scratch *scratch, const struct graph *graph,
                        const struct search *search, enum direction direction, uint32_t node);

static inline struct path path_scratch_path(const struct path_scratch *scratch) {
    return (struct path){scratch->legs.items, scratch->legs.count};
}
