#include "server/engines/walks.h"

#include "server/base/memory.h"
#include "server/base/parallel.h"
#include "server/paths/dijkstra.h"

struct two_searches {
    struct walks *walks;
    const struct router *router; /* NULL for a graph that has none */
    struct path_scratch *scratch;
    bool done[2];
};

static bool search_without_router(const struct walks *walks, uint32_t origin,
                                  enum direction direction) {
    struct arcs arcs;
    bool done = arcs_init(&arcs, walks->graph, walks->weight, direction) &&
                dijkstra_all(&arcs, origin, walks->distances[direction]);
    arcs_finish(&arcs);
    return done;
}

static void search_one_way(void *context, size_t index, size_t thread) {
    struct two_searches *searches = context;
    struct walks *walks = searches->walks;
    enum direction direction = (enum direction)index;
    uint32_t origin = direction == FORWARD ? walks->ends.from : walks->ends.to;
    if (!searches->router) {
        searches->done[direction] = search_without_router(walks, origin, direction);
        return;
    }
    struct path_scratch *scratch = thread == 0 ? searches->scratch : path_scratch_create();
    searches->done[direction] = scratch && router_sweep(searches->router, scratch, origin,
                                                        direction, walks->distances[direction]);
    if (thread != 0)
        path_scratch_destroy(scratch);
}

static bool search_both_ways(struct two_searches searches, const struct graph *graph,
                             enum column weight, struct node_pair ends) {
    int64_t *both = memory_alloc(MEMORY_GRAPH, graph->nodes.count, 2 * sizeof *both);
    *searches.walks =
        (struct walks){graph, weight, ends, {both, both ? both + graph->nodes.count : NULL}};
    if (both)
        parallel_for_items(graph->roads.count, 2, search_one_way, &searches);
    if (searches.done[FORWARD] && searches.done[BACKWARD])
        return true;
    walks_finish(searches.walks);
    return false;
}

bool walks_init(struct walks *walks, const struct router *router, struct path_scratch *scratch,
                struct node_pair ends) {
    struct two_searches searches = {.walks = walks, .router = router, .scratch = scratch};
    return search_both_ways(searches, router->graph, router->weight, ends);
}

bool walks_init_once(struct walks *walks, const struct graph *graph, enum column weight,
                     struct node_pair ends) {
    return search_both_ways((struct two_searches){.walks = walks}, graph, weight, ends);
}

void walks_finish(struct walks *walks) {
    memory_free(walks->distances[FORWARD]);
    *walks = (struct walks){0};
}
