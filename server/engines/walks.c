#include "server/engines/walks.h"

#include "server/base/memory.h"
#include "server/base/parallel.h"
#include "server/paths/dijkstra.h"

struct two_searches {
    struct walks *walks;
    bool done[2];
};

static bool allocate(struct walks *walks, const struct graph *graph, enum column weight,
                     struct node_pair ends) {
    int64_t *both = memory_alloc(MEMORY_GRAPH, graph->nodes.count, 2 * sizeof *both);
    *walks = (struct walks){graph, weight, ends, {both, both ? both + graph->nodes.count : NULL}};
    return both != NULL;
}

static bool keep_if(struct walks *walks, bool done) {
    if (!done)
        walks_finish(walks);
    return done;
}

bool walks_init(struct walks *walks, const struct router *router, struct path_scratch *scratch,
                struct node_pair ends) {
    return allocate(walks, router->graph, router->weight, ends) &&
           keep_if(
               walks,
               router_sweep(router, scratch, ends.from, FORWARD, walks->distances[FORWARD]) &&
                   router_sweep(router, scratch, ends.to, BACKWARD, walks->distances[BACKWARD]));
}

static void search_one_way(void *context, size_t direction, size_t thread) {
    (void)thread;
    struct two_searches *searches = context;
    struct walks *walks = searches->walks;
    uint32_t origin = direction == FORWARD ? walks->ends.from : walks->ends.to;
    struct arcs arcs;
    searches->done[direction] =
        arcs_init(&arcs, walks->graph, walks->weight, (enum direction)direction) &&
        dijkstra_all(&arcs, origin, walks->distances[direction]);
    arcs_finish(&arcs);
}

bool walks_init_once(struct walks *walks, const struct graph *graph, enum column weight,
                     struct node_pair ends) {
    if (!allocate(walks, graph, weight, ends))
        return false;
    struct two_searches searches = {.walks = walks};
    parallel_for_items(4 * (size_t)graph->roads.count, 2, search_one_way, &searches);
    return keep_if(walks, searches.done[FORWARD] && searches.done[BACKWARD]);
}

void walks_finish(struct walks *walks) {
    memory_free(walks->distances[FORWARD]);
    *walks = (struct walks){0};
}
