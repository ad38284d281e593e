/* Every node's climb, kept (MEMORY_INDEX): its distance by upward shortcuts to each ancestor, by
 * depth, and by downward ones from each. A distance between two nodes is then the least sum over
 * the ancestors that they share, which are the first entries of both. */
#pragma once

#include "server/paths/ancestry.h"
#include "server/paths/label_kernels.h"
#include "server/paths/metric.h"
#include "server/paths/scratch.h"

/* All that a query needs to know of a node, side by side. */
struct __attribute__((aligned(16))) label_place {
    struct lineage lineage;
    uint32_t start; /* in groups */
};

/* Immutable and counted by reference, so that they can outlive a reload. */
struct labels {
    atomic_size_t references;
    const struct metric *metric;
    bool wide;
    struct ancestry ancestry;
    struct label_place *places; /* by node */
    uint32_t *starts;           /* by rank */
    char *entries[2];           /* by direction; the same if the metric is symmetric */
    void *block;                /* which holds the places and the entries */
};

struct labels_forecast {
    size_t bytes;  /* SIZE_MAX if there are too many entries to number */
    uint64_t work; /* the most entries that building will add and compare */
};
struct labels_forecast labels_forecast(const struct metric *metric, bool wide);

/* Whether narrow entries are worth trying. Only building them tells for sure. */
bool labels_may_be_narrow(const struct metric *metric);

enum labels_outcome { LABELS_BUILT, LABELS_NO_MEMORY, LABELS_TOO_NARROW };

/* On all cores. `*built` is set only for LABELS_BUILT. The metric must outlive them. */
enum labels_outcome labels_create(const struct metric *metric, bool wide, struct labels **built);
struct labels *labels_retain(struct labels *labels);
void labels_release(struct labels *labels);
size_t labels_bytes(const struct labels *labels);

void labels_distances(const struct labels *labels, const struct node_pair *pairs, size_t count,
                      int64_t *distances);

/* Puts the shortcuts of a shortest route, if there is one, in the scratch's `legs`. False when
 * memory runs out. */
bool labels_route(const struct labels *labels, struct path_scratch *scratch, struct node_pair pair,
                  int64_t *distance);

static inline size_t label_entry_bytes(bool wide) {
    return wide ? sizeof(int64_t) : sizeof(uint32_t);
}

static inline void *label_at(const struct labels *labels, enum direction direction,
                             uint32_t start) {
    return labels->entries[direction] + start * (LABEL_GROUP * label_entry_bytes(labels->wide));
}

static inline int64_t label_entry(const struct labels *labels, const void *label, size_t depth) {
    return labels->wide ? ((const int64_t *)label)[depth]
                        : narrow_distance(((const uint32_t *)label)[depth]);
}

/* The first aligned byte of a block that has `alignment` bytes to spare. */
static inline void *aligned_within(void *block, size_t alignment) {
    return (char *)block + -(uintptr_t)block % alignment;
}
