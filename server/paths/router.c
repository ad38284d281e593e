#include "server/paths/router.h"

#include "server/base/memory.h"
#include "server/base/parallel.h"
#include "server/paths/dijkstra.h"
#include "server/paths/pair_search.h"
#include "server/paths/scratch.h"

static void arrange_arcs(void *context, size_t direction, size_t thread) {
    (void)thread;
    struct router *router = context;
    arcs_init(&router->arcs[direction], router->graph, router->weight, (enum direction)direction);
}

bool router_init(struct router *router, const struct graph *graph, enum column weight) {
    *router = (struct router){.graph = graph, .weight = weight};
    parallel_for_items(graph->roads.count, 2, arrange_arcs, router);
    if (router->arcs[FORWARD].list && router->arcs[BACKWARD].list)
        return true;
    router_finish(router);
    return false;
}

void router_finish(struct router *router) {
    arcs_finish(&router->arcs[FORWARD]);
    arcs_finish(&router->arcs[BACKWARD]);
    *router = (struct router){0};
}

bool router_distances(const struct router *router, struct path_scratch *scratch,
                      const struct node_pair *pairs, size_t count, int64_t *distances) {
    for (size_t i = 0; i < count; i++)
        if (!pair_search(router, scratch, pairs[i], &distances[i], NULL))
            return false;
    return true;
}

bool router_path(const struct router *router, struct path_scratch *scratch, struct node_pair pair,
                 int64_t *distance, struct path *path) {
    return pair_search(router, scratch, pair, distance, path);
}

bool router_sweep(const struct router *router, struct path_scratch *scratch, uint32_t origin,
                  enum direction direction, int64_t *distances) {
    (void)scratch;
    return dijkstra_all(&router->arcs[direction], origin, distances);
}

struct router_targets {
    size_t count;
    uint32_t nodes[];
};

struct router_targets *router_targets_create(const struct router *router, const uint32_t *targets,
                                             size_t count) {
    (void)router;
    struct router_targets *kept =
        memory_alloc(MEMORY_BUFFER, 1, sizeof *kept + count * sizeof *targets);
    if (!kept)
        return NULL;
    kept->count = count;
    for (size_t i = 0; i < count; i++)
        kept->nodes[i] = targets[i];
    return kept;
}

void router_targets_destroy(struct router_targets *targets) {
    memory_free(targets);
}

bool router_row(const struct router *router, struct path_scratch *scratch,
                const struct router_targets *targets, uint32_t source, int64_t *distances) {
    int64_t *all = path_scratch_block(scratch, router->graph->nodes.count * sizeof *all);
    if (!all || !dijkstra_all(&router->arcs[FORWARD], source, all))
        return false;
    for (size_t i = 0; i < targets->count; i++)
        distances[i] = targets->nodes[i] == ID_NONE ? DISTANCE_NONE : all[targets->nodes[i]];
    return true;
}

struct router_costs router_costs(const struct router *router) {
    const struct arcs *arcs = &router->arcs[FORWARD];
    int64_t sweep =
        100 + 70 * (int64_t)arcs->node_count + 15 * (int64_t)arcs->first[arcs->node_count];
    return (struct router_costs){sweep / 3, sweep / 3, sweep, sweep, 2};
}
