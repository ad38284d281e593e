/* The matrices of router.h. */
#include "server/base/memory.h"
#include "server/paths/climb.h"
#include "server/paths/dijkstra.h"
#include "server/paths/label_tiles.h"

enum {
    /* Tiles take as long to make as a few rows of pairs. These keep that to tens of milliseconds,
     * and leave most of the budget to the reply. */
    TILED_TARGETS_MOST = 1 << 16,
    TILES_SHARE_ONE_IN = 4,
    /* Without an index, so few pairs cost less than one search of the whole graph. */
    SEARCHED_PAIRS_MOST = 2,
    PAIRS_AT_ONCE = 256,
};

struct router_targets {
    size_t count;
    struct label_tiles *tiles;
    uint32_t *ranks; /* with a hierarchy alone: the targets and their ancestors, rising */
    size_t rank_count;
    uint32_t items[]; /* each target's position in `ranks`, or else its node; or ID_NONE */
};

/* A bit for each of 64 ranks, and how many are set in the words before. */
struct rank_set {
    uint64_t bits;
    uint32_t before;
};

static bool add_rank(struct rank_set *set, uint32_t rank) {
    uint64_t bit = UINT64_C(1) << rank % 64;
    bool is_new = !(set[rank / 64].bits & bit);
    set[rank / 64].bits |= bit;
    return is_new;
}

static void list_ranks(struct router_targets *targets, const struct tree *tree,
                       struct rank_set *set) {
    for (uint32_t word = 0, count = 0; word <= tree->count / 64; word++) {
        set[word].before = count;
        for (uint64_t bits = set[word].bits; bits != 0; bits &= bits - 1)
            targets->ranks[count++] = word * 64 + (uint32_t)__builtin_ctzll(bits);
    }
    for (size_t i = 0; i < targets->count; i++) {
        if (targets->items[i] == ID_NONE)
            continue;
        uint32_t rank = tree->rank[targets->items[i]];
        uint64_t lower = set[rank / 64].bits & ((UINT64_C(1) << rank % 64) - 1);
        targets->items[i] = set[rank / 64].before + (uint32_t)__builtin_popcountll(lower);
    }
}

static bool select_ancestors(struct router_targets *targets, const struct tree *tree) {
    struct rank_set *set = memory_zeroed(MEMORY_BUFFER, tree->count / 64 + 1, sizeof *set);
    if (!set)
        return false;
    for (size_t i = 0; i < targets->count; i++) {
        uint32_t rank = targets->items[i] == ID_NONE ? ID_NONE : tree->rank[targets->items[i]];
        for (; rank != ID_NONE && add_rank(set, rank); rank = tree->parent[rank])
            targets->rank_count++;
    }
    targets->ranks = memory_alloc(MEMORY_BUFFER, targets->rank_count, sizeof *targets->ranks);
    if (targets->ranks)
        list_ranks(targets, tree, set);
    memory_free(set);
    return targets->ranks != NULL;
}

struct router_targets *router_targets_create(const struct router *router, const uint32_t *targets,
                                             size_t count) {
    struct router_targets *kept =
        memory_alloc(MEMORY_BUFFER, 1, sizeof *kept + count * sizeof *targets);
    if (!kept)
        return NULL;
    *kept = (struct router_targets){.count = count};
    for (size_t i = 0; i < count; i++)
        kept->items[i] = targets[i];
    const struct labels *labels = router->labels;
    const struct metric *metric = router->metric;
    /* Pairs answer where there are no tiles, so failing to make them fails nothing. */
    if (labels && count <= TILED_TARGETS_MOST &&
        label_tiles_bytes(labels, count) <= memory_available(MEMORY_BUFFER) / TILES_SHARE_ONE_IN)
        kept->tiles = label_tiles_create(labels, targets, (uint32_t)count);
    if (!labels && metric && !select_ancestors(kept, &metric->hierarchy->tree)) {
        router_targets_destroy(kept);
        return NULL;
    }
    return kept;
}

void router_targets_destroy(struct router_targets *targets) {
    if (!targets)
        return;
    label_tiles_destroy(targets->tiles);
    memory_free(targets->ranks);
    memory_free(targets);
}

static bool row_by_pairs(const struct router *router, struct path_scratch *scratch,
                         const struct router_targets *targets, uint32_t source,
                         int64_t *distances) {
    for (size_t done = 0; done < targets->count; done += PAIRS_AT_ONCE) {
        const uint32_t *nodes = targets->items + done;
        size_t count = MIN(PAIRS_AT_ONCE, targets->count - done);
        struct node_pair pairs[PAIRS_AT_ONCE];
        for (size_t i = 0; i < count; i++)
            pairs[i] = (struct node_pair){source, nodes[i] == ID_NONE ? source : nodes[i]};
        if (!router_distances(router, scratch, pairs, count, distances + done))
            return false;
        for (size_t i = 0; i < count; i++)
            if (nodes[i] == ID_NONE)
                distances[done + i] = DISTANCE_NONE;
    }
    return true;
}

/* The distances that the targets' items point into; NULL when memory runs out. */
static const int64_t *sweep_for_row(const struct router *router, struct path_scratch *scratch,
                                    const struct router_targets *targets, uint32_t source) {
    if (targets->ranks)
        return climb_sweep_some(router->metric, scratch, source, targets->ranks,
                                targets->rank_count);
    int64_t *all = path_scratch_block(scratch, router->graph->nodes.count * sizeof *all);
    return all && dijkstra_all(&router->arcs[FORWARD], source, all) ? all : NULL;
}

bool router_row(const struct router *router, struct path_scratch *scratch,
                const struct router_targets *targets, uint32_t source, int64_t *distances) {
    if (targets->tiles) {
        label_tiles_row(targets->tiles, source, distances);
        return true;
    }
    if (router->labels || (!targets->ranks && targets->count <= SEARCHED_PAIRS_MOST))
        return row_by_pairs(router, scratch, targets, source, distances);
    const int64_t *swept = sweep_for_row(router, scratch, targets, source);
    if (!swept)
        return false;
    for (size_t i = 0; i < targets->count; i++)
        distances[i] = targets->items[i] == ID_NONE ? DISTANCE_NONE : swept[targets->items[i]];
    return true;
}
