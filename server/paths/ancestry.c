#include "server/paths/ancestry.h"

#include "server/base/memory.h"

static size_t count_blocks(const struct tree *tree) {
    return (tree->count + ANCESTRY_BLOCK - 1) / ANCESTRY_BLOCK;
}

size_t ancestry_bytes(const struct tree *tree) {
    size_t levels = 64 - (size_t)__builtin_clzll(count_blocks(tree) | 1);
    return levels * count_blocks(tree) * sizeof(uint16_t);
}

bool ancestry_init(struct ancestry *ancestry, const struct tree *tree) {
    size_t blocks = count_blocks(tree);
    uint16_t *least = memory_alloc(MEMORY_INDEX, ancestry_bytes(tree), 1);
    *ancestry = (struct ancestry){tree->depth, blocks, least};
    if (!least)
        return false;
    for (uint32_t rank = 0; rank < tree->count; rank++)
        if (rank % ANCESTRY_BLOCK == 0 || tree->depth[rank] < least[rank / ANCESTRY_BLOCK])
            least[rank / ANCESTRY_BLOCK] = (uint16_t)tree->depth[rank];
    for (size_t half = 1; 2 * half <= blocks; half *= 2, least += blocks)
        for (size_t block = 0; block + 2 * half <= blocks; block++)
            least[blocks + block] = MIN(least[block], least[block + half]);
    return true;
}

void ancestry_finish(struct ancestry *ancestry) {
    memory_free(ancestry->least);
    *ancestry = (struct ancestry){0};
}

uint32_t ancestry_lineages(const struct tree *tree, size_t block,
                           struct lineage lineages[ANCESTRY_BLOCK]) {
    uint32_t first = (uint32_t)block * ANCESTRY_BLOCK;
    uint32_t count = MIN(ANCESTRY_BLOCK, tree->count - first);
    uint32_t up_to = UINT16_MAX;
    uint32_t after = UINT16_MAX;
    for (uint32_t i = 0, mirror = count - 1; i < count; i++, mirror--) {
        up_to = MIN(up_to, tree->depth[first + i]);
        lineages[i].rank = first + i;
        lineages[i].least_up_to = (uint16_t)up_to;
        lineages[mirror].least_after = (uint16_t)after;
        after = MIN(after, tree->depth[first + mirror]);
    }
    return count;
}

uint32_t ancestry_shared_in_block(const struct ancestry *ancestry, uint32_t low, uint32_t high) {
    uint32_t shared = ancestry->depth[low] + 1;
    for (size_t rank = (size_t)low + 1; rank <= high; rank++)
        shared = MIN(shared, ancestry->depth[rank]);
    return shared;
}
