#include "server/paths/router.h"

#include "server/base/parallel.h"
#include "server/paths/climb.h"
#include "server/paths/dijkstra.h"
#include "server/paths/labels.h"
#include "server/paths/pair_search.h"
#include "server/paths/unpack.h"

static void arrange_arcs(void *context, size_t direction, size_t thread) {
    (void)thread;
    struct router *router = context;
    arcs_init(&router->arcs[direction], router->graph, router->weight, (enum direction)direction);
}

bool router_add_arcs(struct router *router) {
    parallel_for_items(router->graph->roads.count, 2, arrange_arcs, router);
    return router->arcs[FORWARD].list && router->arcs[BACKWARD].list;
}

void router_finish(struct router *router) {
    labels_release(router->labels);
    metric_release(router->metric);
    arcs_finish(&router->arcs[FORWARD]);
    arcs_finish(&router->arcs[BACKWARD]);
    *router = (struct router){0};
}

bool router_distances(const struct router *router, struct path_scratch *scratch,
                      const struct node_pair *pairs, size_t count, int64_t *distances) {
    if (router->labels) {
        labels_distances(router->labels, pairs, count, distances);
        return true;
    }
    const struct metric *metric = router->metric;
    for (size_t i = 0; i < count; i++)
        if (!(metric ? climb_pair(metric, scratch, pairs[i], &distances[i], NULL)
                     : pair_search(router, scratch, pairs[i], &distances[i], NULL)))
            return false;
    return true;
}

bool router_path(const struct router *router, struct path_scratch *scratch, struct node_pair pair,
                 int64_t *distance, struct path *path) {
    const struct metric *metric = router->metric;
    const struct labels *labels = router->labels;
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
    if (router->metric)
        return climb_sweep(router->metric, scratch, origin, direction, distances);
    return dijkstra_all(&router->arcs[direction], origin, distances);
}

int64_t router_search_cost(const struct router *router) {
    const struct arcs *arcs = &router->arcs[FORWARD];
    return 100 + 70 * (int64_t)arcs->node_count + 15 * (int64_t)arcs->first[arcs->node_count];
}

struct router_costs router_costs(const struct router *router) {
    if (!router->metric) {
        int64_t search = router_search_cost(router);
        return (struct router_costs){search / 3, search / 3, search, search, 2};
    }
    const struct hierarchy *hierarchy = router->metric->hierarchy;
    int64_t height = hierarchy->tree.height;
    int64_t climb = 50 + 2 * (int64_t)hierarchy->mean_climb;
    int64_t sweep = climb + 8 * (int64_t)hierarchy->tree.count + (int64_t)hierarchy->edge_count;
    int64_t unpacking = 100 + 50 * height;
    if (router->labels)
        return (struct router_costs){15 + height / 6, unpacking, sweep, 50 + 4 * height,
                                     2 + height / 80};
    return (struct router_costs){2 * climb, 2 * climb + unpacking, sweep, 2 * climb,
                                 2 + climb / 20};
}
