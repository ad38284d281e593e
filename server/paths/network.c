#include "server/paths/network.h"

bool network_init(struct network *network, const struct graph *graph,
                  const enum index_level wishes[WEIGHT_COUNT], const struct network *previous) {
    (void)previous;
    *network = (struct network){0};
    for (enum column weight = 0; weight < WEIGHT_COUNT; weight++) {
        if (wishes[weight] != INDEX_UNUSED &&
            !router_init(&network->routers[weight], graph, weight)) {
            network_finish(network);
            return false;
        }
    }
    return true;
}

void network_finish(struct network *network) {
    for (enum column weight = 0; weight < WEIGHT_COUNT; weight++)
        router_finish(&network->routers[weight]);
    *network = (struct network){0};
}
