#include "server/paths/router.h"

#include "server/base/parallel.h"
#include "server/paths/climb.h"
#include "server/paths/dijkstra.h"
#include "server/paths/pair_search.h"
#include "server/paths/router_index.h"
#include "server/paths/unpack.h"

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
    if (router_labels(router)) {
        labels_distances(router_labels(router), pairs, count, distances);
        return true;
    }
    const struct metric *metric = router_metric(router);
    for (size_t i = 0; i < count; i++)
        if (!(metric ? climb_pair(metric, scratch, pairs[i], &distances[i], NULL)
                     : pair_search(router, scratch, pairs[i], &distances[i], NULL)))
            return false;
    return true;
}

bool router_path(const struct router *router, struct path_scratch *scratch, struct node_pair pair,
                 int64_t *distance, struct path *path) {
    const struct metric *metric = router_metric(router);
    const struct labels *labels = router_labels(router);
    if (!metric)
        return pair_search(router, scratch, pair, distance, path);
    scratch->legs.count = 0;
    bool routed = labels ? labels_route(labels, scratch, pair, distance)
                         : climb_pair(metric, scratch, pair, distance, &scratch->legs);
    if (!routed || !unpack_shortcuts(metric, router->graph, scratch))
        return false;
    *path = path_scratch_path(scratch);
    return true;
}

bool router_sweep(const struct router *router, struct path_scratch *scratch, uint32_t origin,
                  enum direction direction, int64_t *distances) {
    if (router_metric(router))
        return climb_sweep(router_metric(router), scratch, origin, direction, distances);
    return dijkstra_all(&router->arcs[direction], origin, distances);
}

int64_t router_search_cost(const struct router *router) {
    const struct arcs *arcs = &router->arcs[FORWARD];
    return 100 + 70 * (int64_t)arcs->node_count + 15 * (int64_t)arcs->first[arcs->node_count];
}

struct router_costs router_costs(const struct router *router) {
    int64_t search = router_search_cost(router);
    if (!router_metric(router))
        return (struct router_costs){search / 3, search / 3, search, search, 2};
    const struct hierarchy *hierarchy = router_metric(router)->hierarchy;
    int64_t height = hierarchy->tree.height;
    int64_t climb = 50 + 2 * (int64_t)hierarchy->mean_climb;
    int64_t sweep = climb + 8 * (int64_t)hierarchy->tree.count + (int64_t)hierarchy->edge_count;
    int64_t unpacking = 100 + 50 * height;
    if (router_labels(router))
        return (struct router_costs){15 + height / 6, unpacking, sweep, 50 + 4 * height,
                                     2 + height / 80};
    return (struct router_costs){2 * climb, 2 * climb + unpacking, sweep, 2 * climb,
                                 2 + climb / 20};
}
