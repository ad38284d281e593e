#include "tests/bench/plain.h"

#include "server/base/macros.h"
#include "tests/bench/util.h"

#include <stdlib.h>

struct arc {
    uint32_t head;
    uint32_t road;
    uint32_t next; /* out of the same node; arcs count from 1, and 0 ends the list */
};

struct visit {
    int64_t moment;
    uint32_t node;
};

struct search {
    const struct roads *roads;
    const int64_t *weights;
    enum search_kind kind;
    uint32_t *first_arcs;
    struct arc *arcs;
    int64_t *moments;
    struct visit *heap;
    size_t heap_size;
};

struct search *search_create(const struct roads *roads, const int64_t *weights,
                             enum search_kind kind) {
    struct search *search = allocate(1, sizeof *search);
    *search = (struct search){
        .roads = roads,
        .weights = weights,
        .kind = kind,
        .first_arcs = allocate(roads->node_count, sizeof(uint32_t)),
        .arcs = allocate(2 * roads->count + 1, sizeof(struct arc)),
        .moments = allocate(roads->node_count, sizeof(int64_t)),
        .heap = allocate(2 * roads->count + 1, sizeof(struct visit)),
    };
    uint32_t count = 0;
    for (uint32_t road = 0; road < roads->count; road++) {
        uint32_t ends[2] = {roads->from[road], roads->to[road]};
        for (int tail = 0; tail < 2; tail++) {
            if (!roads->two_way && tail != (kind == SEARCH_BACKWARD))
                continue;
            search->arcs[++count] = (struct arc){ends[!tail], road, search->first_arcs[ends[tail]]};
            search->first_arcs[ends[tail]] = count;
        }
    }
    return search;
}

void search_destroy(struct search *search) {
    free(search->first_arcs);
    free(search->arcs);
    free(search->moments);
    free(search->heap);
    free(search);
}

static void reach(struct search *search, uint32_t node, int64_t moment) {
    if (moment >= search->moments[node])
        return;
    search->moments[node] = moment;
    size_t at = search->heap_size++;
    for (; at && search->heap[(at - 1) / 2].moment > moment; at = (at - 1) / 2)
        search->heap[at] = search->heap[(at - 1) / 2];
    search->heap[at] = (struct visit){moment, node};
}

static struct visit take_earliest(struct search *search) {
    struct visit *heap = search->heap;
    struct visit earliest = heap[0];
    struct visit last = heap[--search->heap_size];
    size_t at = 0;
    for (size_t child = 1; child < search->heap_size; at = child, child = 2 * at + 1) {
        child += child + 1 < search->heap_size && heap[child + 1].moment < heap[child].moment;
        if (heap[child].moment >= last.moment)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return earliest;
}

/* When a traveller who is ready at `moment` leaves the road's far end. */
static int64_t cross(const struct search *search, uint32_t road, int64_t moment) {
    const struct roads *roads = search->roads;
    int64_t weight = search->weights[road];
    if (search->kind != SEARCH_WITH_WINDOWS || !roads->fields[CLOSES][road])
        return moment + weight;
    int64_t opens = roads->fields[OPENS][road];
    int64_t closes = roads->fields[CLOSES][road];
    if (opens + weight > closes)
        return NO_ROUTE;
    int64_t midnight = moment - moment % roads->day;
    if (moment + weight > midnight + closes)
        midnight += roads->day;
    return MAX(moment, midnight + opens) + weight;
}

const int64_t *search_run(struct search *search, uint32_t origin, int64_t start) {
    for (uint32_t node = 0; node < search->roads->node_count; node++)
        search->moments[node] = NO_ROUTE;
    reach(search, origin, start);
    while (search->heap_size) {
        struct visit visit = take_earliest(search);
        if (visit.moment > search->moments[visit.node])
            continue;
        for (uint32_t at = search->first_arcs[visit.node]; at; at = search->arcs[at].next)
            reach(search, search->arcs[at].head,
                  cross(search, search->arcs[at].road, visit.moment));
    }
    return search->moments;
}

int64_t search_trip(struct search *search, uint32_t origin, uint32_t goal, int64_t start) {
    int64_t arrival = search_run(search, origin, start)[goal];
    return arrival == NO_ROUTE ? NO_ROUTE : arrival - start;
}

int64_t *plain_walks(const struct roads *roads, enum field weight, uint32_t from, uint32_t to) {
    const int64_t *weights = roads->fields[weight];
    struct search *forward = search_create(roads, weights, SEARCH_FORWARD);
    struct search *backward = search_create(roads, weights, SEARCH_BACKWARD);
    const int64_t *before = search_run(forward, from, 0);
    const int64_t *after = search_run(backward, to, 0);
    int64_t *walks = allocate(roads->count, sizeof *walks);
    for (size_t road = 0; road < roads->count; road++) {
        int64_t there = before[roads->from[road]];
        int64_t on = after[roads->to[road]];
        walks[road] = there == NO_ROUTE || on == NO_ROUTE ? NO_ROUTE : there + weights[road] + on;
    }
    search_destroy(forward);
    search_destroy(backward);
    return walks;
}

int64_t plain_closure(const struct roads *roads, const int64_t *walks, int64_t limit) {
    int64_t cost = 0;
    for (size_t road = 0; road < roads->count; road++)
        cost += (walks[road] <= limit) * roads->fields[CLOSURE_COST][road];
    return cost;
}

int64_t plain_upgrade(const struct roads *roads, const int64_t *walks, int64_t upgrades) {
    int64_t best = NO_ROUTE;
    for (size_t road = 0; road < roads->count; road++)
        if (walks[road] != NO_ROUTE)
            best = MIN(best, walks[road] - upgrades * roads->fields[UPGRADE_GAIN][road]);
    return best;
}

int64_t *plain_heats(const struct roads *roads) {
    int64_t *heats = allocate(roads->count, sizeof *heats);
    for (size_t road = 0; road < roads->count; road++)
        heats[road] = roads->fields[LENGTH][road] * roads->fields[TEMPERATURE][road];
    return heats;
}
