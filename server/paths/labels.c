#include "server/paths/labels.h"

#include "server/base/memory.h"

enum { HUGE_PAGE = 2 << 20 };

struct labelling {
    const struct labels *labels;
    const struct label_kernels *kernels;
    atomic_bool too_narrow;
};

static size_t groups_at(uint32_t depth) {
    return depth / LABEL_GROUP + 1;
}

static size_t direction_count(const struct metric *metric) {
    return metric_is_symmetric(metric) ? 1 : 2;
}

/* One block holds the places and then the entries. The places are read at random too, so in a
 * large block they start on a huge page: otherwise its ragged start would give them small ones. */
struct layout {
    size_t groups;
    size_t alignment;
    size_t place_bytes;
    size_t direction_bytes;
    size_t block_bytes;
};

static struct layout lay_out(const struct metric *metric, bool wide) {
    const struct tree *tree = &metric->hierarchy->tree;
    struct layout layout = {0};
    for (uint32_t rank = 0; rank < tree->count; rank++)
        layout.groups += groups_at(tree->depth[rank]);
    layout.place_bytes = roundup(tree->count * sizeof(struct label_place), (size_t)LABEL_ALIGNMENT);
    layout.direction_bytes = layout.groups * LABEL_GROUP * label_entry_bytes(wide);
    size_t bytes = layout.place_bytes + layout.direction_bytes * direction_count(metric);
    layout.alignment = bytes >= 16 * HUGE_PAGE ? HUGE_PAGE : LABEL_ALIGNMENT;
    layout.block_bytes = bytes + layout.alignment;
    return layout;
}

static size_t bytes_with(const struct tree *tree, size_t block_bytes) {
    return sizeof(struct labels) + block_bytes + tree->count * sizeof(uint32_t) +
           ancestry_bytes(tree);
}

struct labels_forecast labels_forecast(const struct metric *metric, bool wide) {
    const struct hierarchy *hierarchy = metric->hierarchy;
    const struct tree *tree = &hierarchy->tree;
    struct layout layout = lay_out(metric, wide);
    uint64_t groups_read = 0;
    for (uint32_t rank = 0; rank < tree->count; rank++)
        groups_read += groups_at(tree->depth[rank]) *
                       (hierarchy->first_lower[rank + 1] - hierarchy->first_lower[rank]);
    return (struct labels_forecast){
        .bytes = layout.groups <= UINT32_MAX ? bytes_with(tree, layout.block_bytes) : SIZE_MAX,
        .work = (layout.groups + groups_read) * LABEL_GROUP * direction_count(metric),
    };
}

bool labels_may_be_narrow(const struct metric *metric) {
    for (size_t direction = 0; direction < direction_count(metric); direction++) {
        const int64_t *weights = metric->weights[direction];
        for (size_t edge = 0; edge < metric->hierarchy->edge_count; edge++)
            if ((uint64_t)(weights[edge] - NARROW_LIMIT) < DISTANCE_NONE - NARROW_LIMIT)
                return false;
    }
    return true;
}

static void place_labels(struct labels *labels, const struct tree *tree) {
    size_t groups = 0;
    for (size_t block = 0; block < labels->ancestry.block_count; block++) {
        struct lineage lineages[ANCESTRY_BLOCK];
        for (uint32_t i = 0, count = ancestry_lineages(tree, block, lineages); i < count; i++) {
            uint32_t rank = lineages[i].rank;
            labels->starts[rank] = (uint32_t)groups;
            labels->places[tree->node[rank]] = (struct label_place){lineages[i], (uint32_t)groups};
            groups += groups_at(tree->depth[rank]);
        }
    }
}

/* The entries past its own depth stay at none, so whole groups of it can extend a longer label. */
static void clear_label(void *label, bool wide, uint32_t depth) {
    size_t count = groups_at(depth) * LABEL_GROUP;
    if (wide) {
        for (size_t i = 0; i < count; i++)
            ((int64_t *)label)[i] = DISTANCE_NONE;
        ((int64_t *)label)[depth] = 0;
    } else {
        for (size_t i = 0; i < count; i++)
            ((uint32_t *)label)[i] = NARROW_NONE;
        ((uint32_t *)label)[depth] = 0;
    }
}

/* Adding one sets the same bit in every entry from NARROW_LIMIT on, but not in NARROW_NONE. */
static bool passes_narrow_limit(const uint32_t *label, uint32_t depth) {
    uint32_t bits = 0;
    for (size_t i = 0; i < groups_at(depth) * LABEL_GROUP; i++)
        bits |= label[i] + 1;
    return bits & (NARROW_LIMIT + 1);
}

static void build_label(struct labelling *job, uint32_t rank, enum direction direction) {
    const struct labels *labels = job->labels;
    const struct hierarchy *hierarchy = labels->metric->hierarchy;
    const int64_t *weights = labels->metric->weights[direction];
    void *label = label_at(labels, direction, labels->starts[rank]);
    clear_label(label, labels->wide, hierarchy->tree.depth[rank]);
    /* From the lowest head up: an edge that is no better than a way over those adds nothing. */
    for (uint32_t edge = hierarchy->first[rank + 1]; edge-- > hierarchy->first[rank];) {
        uint32_t depth = hierarchy->head_depth[edge];
        if (weights[edge] < label_entry(labels, label, depth))
            job->kernels->extend(label,
                                 label_at(labels, direction, labels->starts[hierarchy->head[edge]]),
                                 weights[edge], groups_at(depth));
    }
    if (!labels->wide && passes_narrow_limit(label, hierarchy->tree.depth[rank]))
        job->too_narrow = true;
}

static void label_node(void *context, uint32_t rank, size_t thread) {
    (void)thread;
    struct labelling *job = context;
    for (size_t side = 0; side < direction_count(job->labels->metric) && !job->too_narrow; side++)
        build_label(job, rank, (enum direction)side);
}

static bool allocate(struct labels *labels, const struct tree *tree) {
    struct layout layout = lay_out(labels->metric, labels->wide);
    labels->block = memory_alloc(MEMORY_INDEX, layout.block_bytes, 1);
    labels->starts = memory_alloc(MEMORY_INDEX, tree->count, sizeof *labels->starts);
    if (!labels->block || !labels->starts || !ancestry_init(&labels->ancestry, tree))
        return false;
    labels->places = aligned_within(labels->block, layout.alignment);
    labels->entries[FORWARD] = (char *)labels->places + layout.place_bytes;
    labels->entries[BACKWARD] =
        labels->entries[FORWARD] + layout.direction_bytes * (direction_count(labels->metric) - 1);
    place_labels(labels, tree);
    return true;
}

enum labels_outcome labels_create(const struct metric *metric, bool wide, struct labels **built) {
    const struct tree *tree = &metric->hierarchy->tree;
    struct labels *labels = memory_alloc(MEMORY_INDEX, 1, sizeof *labels);
    if (!labels)
        return LABELS_NO_MEMORY;
    *labels = (struct labels){.references = 1, .metric = metric, .wide = wide};
    struct labelling job = {.labels = labels, .kernels = label_kernels_choose(wide)};
    bool allocated = allocate(labels, tree);
    if (allocated)
        tree_visit(tree, ANCESTORS_FIRST, "the labels", label_node, &job);
    if (allocated && !job.too_narrow) {
        *built = labels;
        return LABELS_BUILT;
    }
    labels_release(labels);
    return allocated ? LABELS_TOO_NARROW : LABELS_NO_MEMORY;
}

struct labels *labels_retain(struct labels *labels) {
    labels->references++;
    return labels;
}

void labels_release(struct labels *labels) {
    if (!labels || --labels->references > 0)
        return;
    ancestry_finish(&labels->ancestry);
    memory_free(labels->starts);
    memory_free(labels->block);
    memory_free(labels);
}

size_t labels_bytes(const struct labels *labels) {
    return bytes_with(&labels->metric->hierarchy->tree, memory_size(labels->block));
}
