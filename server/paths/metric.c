#include "server/paths/metric.h"

#include "server/base/memory.h"
#include "server/base/parallel.h"

#include <string.h>

/* The best way so far between a node and its ancestor at some depth: by the lower node's edges to
 * the two, or by a road if `near` is ID_NONE. */
struct detour {
    int64_t weight;
    uint32_t near;
    uint32_t far;
};

struct customizing {
    struct metric *metric;
    const struct graph *graph;
    enum column weight;
    const uint32_t *shortcuts;
    struct detour *detours; /* by thread and depth */
};

/* Gives each shortcut in one direction its lightest leg. */
static void take_legs(void *context, size_t direction, size_t thread) {
    (void)thread;
    const struct customizing *job = context;
    const struct graph *graph = job->graph;
    int64_t *weights = job->metric->weights[direction];
    struct halves *halves = job->metric->halves[direction];
    for (size_t edge = 0, count = job->metric->hierarchy->edge_count; edge < count; edge++) {
        weights[edge] = DISTANCE_NONE;
        halves[edge] = (struct halves){PIECE_NONE, PIECE_NONE};
    }
    for (uint32_t road = 0; road < graph->roads.count; road++) {
        uint32_t shortcut = job->shortcuts[road];
        uint32_t leg = leg_of(road, shortcut % 2 == direction ? FORWARD : BACKWARD);
        if (shortcut == ID_NONE || !leg_exists(graph, leg))
            continue;
        int64_t weight = leg_weight(graph, job->weight, leg);
        if (weight < weights[shortcut / 2]) {
            weights[shortcut / 2] = weight;
            halves[shortcut / 2].first = leg | PIECE_LEG | (weight == 0 ? PIECE_FREE : 0);
        }
    }
}

/* Among equals the first stays, which is a road or else the lowest detour. Its two halves then
 * share no node, even over cycles of no weight: a shared one would make a lower detour. */
static void find_detours(const struct metric *metric, uint32_t rank, enum direction direction,
                         struct detour *detours) {
    const struct hierarchy *hierarchy = metric->hierarchy;
    const uint16_t *depths = hierarchy->head_depth;
    const int64_t *along = metric->weights[direction];
    const int64_t *against = metric->weights[!direction];
    for (uint32_t edge = hierarchy->first[rank]; edge < hierarchy->first[rank + 1]; edge++)
        detours[depths[edge]] = (struct detour){along[edge], ID_NONE, ID_NONE};
    const struct lower_edge *end = hierarchy->lower + hierarchy->first_lower[rank + 1];
    for (const struct lower_edge *lower = hierarchy->lower + hierarchy->first_lower[rank];
         lower < end; lower++) {
        uint32_t near = lower->edge;
        int64_t start = against[near];
        if (start == DISTANCE_NONE)
            continue;
        for (uint32_t far = lower->first; far < near; far++)
            if (start + along[far] < detours[depths[far]].weight)
                detours[depths[far]] = (struct detour){start + along[far], near, far};
    }
}

static void take_detours(struct metric *metric, uint32_t rank, enum direction direction,
                         const struct detour *detours) {
    const struct hierarchy *hierarchy = metric->hierarchy;
    for (uint32_t edge = hierarchy->first[rank]; edge < hierarchy->first[rank + 1]; edge++) {
        struct detour detour = detours[hierarchy->head_depth[edge]];
        if (detour.near == ID_NONE)
            continue;
        uint32_t down = direction == FORWARD ? detour.near : detour.far;
        uint32_t up = direction == FORWARD ? detour.far : detour.near;
        metric->weights[direction][edge] = detour.weight;
        metric->halves[direction][edge] = (struct halves){
            metric_piece(metric, shortcut_of(down, BACKWARD)),
            metric_piece(metric, shortcut_of(up, FORWARD)),
        };
    }
}

static void customize_node(void *context, uint32_t rank, size_t thread) {
    const struct customizing *job = context;
    struct metric *metric = job->metric;
    const struct hierarchy *hierarchy = metric->hierarchy;
    if (hierarchy->first_lower[rank] == hierarchy->first_lower[rank + 1])
        return;
    struct detour *detours = job->detours + thread * hierarchy->tree.height;
    find_detours(metric, rank, FORWARD, detours);
    take_detours(metric, rank, FORWARD, detours);
    if (!metric_is_symmetric(metric))
        find_detours(metric, rank, BACKWARD, detours);
    take_detours(metric, rank, BACKWARD, detours);
}

static size_t detour_count(const struct hierarchy *hierarchy) {
    return tree_threads(&hierarchy->tree) * hierarchy->tree.height;
}

size_t metric_bytes_needed(const struct hierarchy *hierarchy) {
    return sizeof(struct metric) +
           hierarchy->edge_count * 2 * (sizeof(int64_t) + sizeof(struct halves)) +
           detour_count(hierarchy) * sizeof(struct detour);
}

struct metric *metric_create(const struct hierarchy *hierarchy, const struct graph *graph,
                             enum column weight, const uint32_t *shortcuts) {
    struct metric *metric = memory_alloc(MEMORY_INDEX, 1, sizeof *metric);
    if (!metric)
        return NULL;
    size_t count = hierarchy->edge_count;
    *metric = (struct metric){.references = 1, .hierarchy = hierarchy};
    struct customizing job = {metric, graph, weight, shortcuts, NULL};
    job.detours = memory_alloc(MEMORY_INDEX, detour_count(hierarchy), sizeof *job.detours);
    bool allocated = job.detours != NULL;
    for (int direction = 0; direction < 2; direction++) {
        metric->weights[direction] = memory_alloc(MEMORY_INDEX, count, sizeof(int64_t));
        metric->halves[direction] = memory_alloc(MEMORY_INDEX, count, sizeof(struct halves));
        allocated = allocated && metric->weights[direction] && metric->halves[direction];
    }
    if (allocated) {
        parallel_for_items(count, 2, take_legs, &job);
        if (!memcmp(metric->weights[FORWARD], metric->weights[BACKWARD], count * sizeof(int64_t))) {
            memory_free(metric->weights[BACKWARD]);
            metric->weights[BACKWARD] = metric->weights[FORWARD];
        }
        tree_visit(&hierarchy->tree, DESCENDANTS_FIRST, "the hierarchy", customize_node, &job);
    } else {
        metric_release(metric);
    }
    memory_free(job.detours);
    return allocated ? metric : NULL;
}

struct metric *metric_retain(struct metric *metric) {
    metric->references++;
    return metric;
}

void metric_release(struct metric *metric) {
    if (!metric || --metric->references > 0)
        return;
    if (!metric_is_symmetric(metric))
        memory_free(metric->weights[BACKWARD]);
    memory_free(metric->weights[FORWARD]);
    memory_free(metric->halves[FORWARD]);
    memory_free(metric->halves[BACKWARD]);
    memory_free(metric);
}

size_t metric_bytes(const struct metric *metric) {
    return sizeof *metric +
           memory_size(metric->weights[FORWARD]) * (metric_is_symmetric(metric) ? 1 : 2) +
           memory_size(metric->halves[FORWARD]) * 2;
}
