/* How many ancestors two nodes share, a node being its own, in constant time (MEMORY_INDEX).
 *
 * That is the least depth among the ranks after the lower one, up to the higher. Each node knows
 * the least depth to either end of its block of ranks, and a table small enough to stay in the
 * cache gives the least over any run of blocks. */
#pragma once

#include "server/base/macros.h"
#include "server/paths/tree.h"

enum { ANCESTRY_BLOCK = 128 };

struct lineage {
    uint32_t rank;
    uint16_t least_up_to; /* over its block's ranks up to its own, included */
    uint16_t least_after; /* over those after its own */
};

struct ancestry {
    const uint32_t *depth;
    size_t block_count;
    uint16_t *least; /* [level × block_count + block] covers 2^level blocks from that one */
};

size_t ancestry_bytes(const struct tree *tree);

/* The tree's depths must fit in 16 bits. False when memory runs out. */
bool ancestry_init(struct ancestry *ancestry, const struct tree *tree);
void ancestry_finish(struct ancestry *ancestry);

/* The lineages of the ranks in one block; returns how many there are. */
uint32_t ancestry_lineages(const struct tree *tree, size_t block,
                           struct lineage lineages[ANCESTRY_BLOCK]);

uint32_t ancestry_shared_in_block(const struct ancestry *ancestry, uint32_t low, uint32_t high);

static inline uint32_t ancestry_shared(const struct ancestry *ancestry, const struct lineage *one,
                                       const struct lineage *other) {
    /* By index, since a branch here would be mispredicted every other time. */
    const struct lineage *both[2] = {one, other};
    const struct lineage *low = both[other->rank < one->rank];
    const struct lineage *high = both[other->rank >= one->rank];
    uint32_t first = low->rank / ANCESTRY_BLOCK + 1;
    uint32_t end = high->rank / ANCESTRY_BLOCK;
    if (first > end)
        return ancestry_shared_in_block(ancestry, low->rank, high->rank);
    uint32_t shared = MIN(low->least_after, high->least_up_to);
    if (first == end)
        return shared;
    unsigned level = 31 - (unsigned)__builtin_clz(end - first);
    const uint16_t *least = ancestry->least + level * ancestry->block_count;
    uint32_t between = MIN(least[first], least[end - (1U << level)]);
    return MIN(shared, between);
}
