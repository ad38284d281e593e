#include "server/paths/label_tiles.h"

#include "server/base/memory.h"

#include <stdlib.h>

struct target {
    struct label_place place; /* its rank is ID_NONE for no node, so those come last */
    uint32_t column;
};

struct label_tiles {
    const struct labels *labels;
    uint32_t count;
    uint32_t known_count;   /* the targets that are nodes */
    struct target *targets; /* by rank */
    uint16_t *shared;       /* how many ancestors each shares with the one before it */
    size_t *offsets;        /* of each tile, in bytes */
    char *entries;
    void *block;
};

size_t label_tiles_bytes(const struct labels *labels, size_t count) {
    size_t label = labels->metric->hierarchy->tree.height * label_entry_bytes(labels->wide);
    return (count + LABEL_GROUP) * (label + sizeof(struct target) + sizeof(uint32_t));
}

static int compare_ranks(const void *left, const void *right) {
    uint32_t one = ((const struct target *)left)->place.lineage.rank;
    uint32_t other = ((const struct target *)right)->place.lineage.rank;
    return (one > other) - (one < other);
}

static uint32_t shared_with(const struct label_tiles *tiles, const struct lineage *lineage,
                            uint32_t target) {
    return ancestry_shared(&tiles->labels->ancestry, lineage,
                           &tiles->targets[target].place.lineage);
}

static uint32_t label_length(const struct label_tiles *tiles, uint32_t target) {
    return tiles->labels->ancestry.depth[tiles->targets[target].place.lineage.rank] + 1;
}

/* Returns the bytes of all tiles together. */
static size_t arrange(struct label_tiles *tiles, const uint32_t *nodes) {
    const struct labels *labels = tiles->labels;
    const struct label_place nowhere = {.lineage.rank = ID_NONE};
    for (uint32_t i = 0; i < tiles->count; i++) {
        tiles->targets[i] =
            (struct target){nodes[i] == ID_NONE ? nowhere : labels->places[nodes[i]], i};
        tiles->known_count += nodes[i] != ID_NONE;
    }
    qsort(tiles->targets, tiles->count, sizeof *tiles->targets, compare_ranks);
    size_t end = 0;
    for (uint32_t i = 0; i < tiles->known_count; i++) {
        if (i % LABEL_GROUP == 0)
            tiles->offsets[i / LABEL_GROUP] = end;
        size_t bytes = label_length(tiles, i) * LABEL_GROUP * label_entry_bytes(labels->wide);
        end = MAX(end, tiles->offsets[i / LABEL_GROUP] + bytes);
        if (i > 0)
            tiles->shared[i] =
                (uint16_t)shared_with(tiles, &tiles->targets[i - 1].place.lineage, i);
    }
    return end;
}

static void copy_into_tile(struct label_tiles *tiles, uint32_t target) {
    const void *label = label_at(tiles->labels, BACKWARD, tiles->targets[target].place.start);
    void *tile = tiles->entries + tiles->offsets[target / LABEL_GROUP];
    size_t at = target % LABEL_GROUP;
    for (uint32_t depth = 0, count = label_length(tiles, target); depth < count; depth++) {
        if (tiles->labels->wide)
            ((int64_t *)tile)[at] = ((const int64_t *)label)[depth];
        else
            ((uint32_t *)tile)[at] = ((const uint32_t *)label)[depth];
        at += LABEL_GROUP;
    }
}

struct label_tiles *label_tiles_create(const struct labels *labels, const uint32_t *targets,
                                       uint32_t count) {
    struct label_tiles *tiles = memory_alloc(MEMORY_BUFFER, 1, sizeof *tiles);
    if (!tiles)
        return NULL;
    *tiles = (struct label_tiles){
        .labels = labels,
        .count = count,
        .targets = memory_alloc(MEMORY_BUFFER, count, sizeof *tiles->targets),
        .shared = memory_alloc(MEMORY_BUFFER, count, sizeof *tiles->shared),
        .offsets = memory_alloc(MEMORY_BUFFER, count / LABEL_GROUP + 1, sizeof *tiles->offsets),
    };
    if (tiles->targets && tiles->shared && tiles->offsets)
        tiles->block = memory_zeroed(MEMORY_BUFFER, arrange(tiles, targets) + LABEL_ALIGNMENT, 1);
    if (!tiles->block) {
        label_tiles_destroy(tiles);
        return NULL;
    }
    tiles->entries = aligned_within(tiles->block, LABEL_ALIGNMENT);
    for (uint32_t target = 0; target < tiles->known_count; target++)
        copy_into_tile(tiles, target);
    return tiles;
}

void label_tiles_destroy(struct label_tiles *tiles) {
    if (!tiles)
        return;
    memory_free(tiles->targets);
    memory_free(tiles->shared);
    memory_free(tiles->offsets);
    memory_free(tiles->block);
    memory_free(tiles);
}

/* Where the run from `first` ends. A target that shares more with its predecessor than the source
 * does, shares just as much with the source; any other has to be looked up. */
static uint32_t run_end(const struct label_tiles *tiles, const struct lineage *source,
                        uint32_t first, uint32_t shared) {
    uint32_t end = first + 1;
    while (end < tiles->known_count &&
           (tiles->shared[end] > shared || shared_with(tiles, source, end) == shared))
        end++;
    return end;
}

void label_tiles_row(const struct label_tiles *tiles, uint32_t source, int64_t *distances) {
    const struct label_kernels *kernels = label_kernels_choose(tiles->labels->wide);
    const struct label_place *place = &tiles->labels->places[source];
    const void *label = label_at(tiles->labels, FORWARD, place->start);
    const struct target *targets = tiles->targets;
    uint32_t target = 0;
    while (target < tiles->known_count) {
        uint32_t shared = shared_with(tiles, &place->lineage, target);
        for (uint32_t end = run_end(tiles, &place->lineage, target, shared); target < end;) {
            uint32_t tile = target / LABEL_GROUP;
            int64_t lanes[LABEL_GROUP];
            kernels->meet_tile(label, tiles->entries + tiles->offsets[tile], shared, lanes);
            for (uint32_t stop = MIN(end, (tile + 1) * LABEL_GROUP); target < stop; target++)
                distances[targets[target].column] = lanes[target % LABEL_GROUP];
        }
    }
    for (; target < tiles->count; target++)
        distances[targets[target].column] = DISTANCE_NONE;
}
