#include "server/paths/skeleton.h"

#include "server/base/macros.h"
#include "server/base/memory.h"

#include <string.h>

static bool allocate(struct skeleton *skeleton, uint32_t count, size_t neighbour_room) {
    *skeleton = (struct skeleton){
        .count = count,
        .first = memory_zeroed(MEMORY_INDEX, (size_t)count + 2, sizeof(uint32_t)),
        .neighbours = memory_alloc(MEMORY_INDEX, neighbour_room, sizeof(uint32_t)),
        .nodes = memory_alloc(MEMORY_INDEX, count, sizeof(uint32_t)),
    };
    /* METIS counts in signed 32 bits. */
    if (skeleton->first && skeleton->neighbours && skeleton->nodes && neighbour_room <= INT32_MAX)
        return true;
    skeleton_finish(skeleton);
    return false;
}

void skeleton_finish(struct skeleton *skeleton) {
    memory_free(skeleton->first);
    memory_free(skeleton->neighbours);
    memory_free(skeleton->nodes);
    *skeleton = (struct skeleton){0};
}

static void list_both_ends(struct skeleton *skeleton, const struct graph *graph) {
    uint32_t *first = skeleton->first;
    for (uint32_t road = 0; road < graph->roads.count; road++) {
        if (road_joins_two_nodes(graph, road)) {
            first[graph->from[road] + 2]++;
            first[graph->to[road] + 2]++;
        }
    }
    for (uint32_t node = 0; node < skeleton->count; node++)
        first[node + 2] += first[node + 1];
    for (uint32_t road = 0; road < graph->roads.count; road++) {
        if (road_joins_two_nodes(graph, road)) {
            skeleton->neighbours[first[graph->from[road] + 1]++] = graph->to[road];
            skeleton->neighbours[first[graph->to[road] + 1]++] = graph->from[road];
        }
    }
}

static void drop_repeats(struct skeleton *skeleton, uint32_t *listed_by) {
    memset(listed_by, 0xff, skeleton->count * sizeof *listed_by);
    uint32_t kept = 0;
    for (uint32_t vertex = 0, at = 0; vertex < skeleton->count; vertex++) {
        for (uint32_t end = skeleton->first[vertex + 1]; at < end; at++) {
            uint32_t neighbour = skeleton->neighbours[at];
            skeleton->neighbours[kept] = neighbour;
            kept += listed_by[neighbour] != vertex;
            listed_by[neighbour] = vertex;
        }
        skeleton->first[vertex + 1] = kept;
    }
}

bool skeleton_init(struct skeleton *skeleton, const struct graph *graph) {
    if (!allocate(skeleton, graph->nodes.count, 2 * (size_t)graph->roads.count))
        return false;
    list_both_ends(skeleton, graph);
    drop_repeats(skeleton, skeleton->nodes);
    for (uint32_t node = 0; node < skeleton->count; node++)
        skeleton->nodes[node] = node;
    return true;
}

enum fate { FATE_OPEN, FATE_KEPT, FATE_PEELED };

/* The lowest degrees choose first. Returns how many were peeled, and adds the neighbours that
 * joining theirs may bring to `room`. */
static uint32_t choose_fates(const struct skeleton *skeleton, uint32_t most, uint32_t *fates,
                             uint32_t *peeled, size_t *room) {
    uint32_t count = 0;
    for (uint32_t degree = 1; degree <= most; degree++) {
        for (uint32_t vertex = 0; vertex < skeleton->count; vertex++) {
            if ((fates[vertex] != FATE_OPEN) | (skeleton_degree(skeleton, vertex) > degree))
                continue;
            fates[vertex] = FATE_PEELED;
            peeled[count++] = skeleton->nodes[vertex];
            *room += degree > 3 ? degree * (degree - 3) : 0;
            for (uint32_t at = skeleton->first[vertex]; at < skeleton->first[vertex + 1]; at++)
                fates[skeleton->neighbours[at]] = FATE_KEPT;
        }
    }
    return count;
}

/* `renamed` gives each vertex's number in `rest`, or ID_NONE. Repeats are left in. */
static void join_neighbours(const struct skeleton *skeleton, const uint32_t *renamed,
                            struct skeleton *rest) {
    const uint32_t *first = skeleton->first;
    const uint32_t *neighbours = skeleton->neighbours;
    uint32_t count = 0;
    for (uint32_t vertex = 0; vertex < skeleton->count; vertex++) {
        if (renamed[vertex] == ID_NONE)
            continue;
        for (uint32_t at = first[vertex]; at < first[vertex + 1]; at++) {
            uint32_t neighbour = neighbours[at];
            if (renamed[neighbour] != ID_NONE) {
                rest->neighbours[count++] = renamed[neighbour];
                continue;
            }
            for (uint32_t beyond = first[neighbour]; beyond < first[neighbour + 1]; beyond++) {
                rest->neighbours[count] = renamed[neighbours[beyond]];
                count += neighbours[beyond] != vertex;
            }
        }
        rest->first[renamed[vertex] + 1] = count;
        rest->nodes[renamed[vertex]] = skeleton->nodes[vertex];
    }
}

bool skeleton_peel(const struct skeleton *skeleton, uint32_t degree, struct skeleton *rest,
                   uint32_t *peeled) {
    *rest = (struct skeleton){0};
    uint32_t *work = memory_zeroed(MEMORY_INDEX, skeleton->count, sizeof *work);
    if (!work)
        return false;
    size_t room = (size_t)skeleton->first[skeleton->count] + 1;
    uint32_t count = skeleton->count - choose_fates(skeleton, degree, work, peeled, &room);
    bool allocated = allocate(rest, count, room);
    if (allocated) {
        for (uint32_t vertex = 0, next = 0; vertex < skeleton->count; vertex++)
            work[vertex] = work[vertex] == FATE_PEELED ? ID_NONE : next++;
        join_neighbours(skeleton, work, rest);
        drop_repeats(rest, work);
    }
    memory_free(work);
    return allocated;
}

/* Searches the component of `start`. A level is a vertex's count of steps plus one; 0 is unseen. */
static uint32_t middle_level_size(const struct skeleton *skeleton, uint32_t start, uint32_t *levels,
                                  uint32_t *queue) {
    uint32_t count = 0;
    queue[count++] = start;
    levels[start] = 1;
    for (uint32_t next = 0; next < count; next++) {
        uint32_t vertex = queue[next];
        for (uint32_t at = skeleton->first[vertex]; at < skeleton->first[vertex + 1]; at++) {
            uint32_t neighbour = skeleton->neighbours[at];
            if (levels[neighbour] == 0) {
                levels[neighbour] = levels[vertex] + 1;
                queue[count++] = neighbour;
            }
        }
    }
    uint32_t size = 0;
    for (uint32_t i = 0; i < count; i++)
        size += levels[queue[i]] == levels[queue[count / 2]];
    return size;
}

bool skeleton_rough_separator(const struct skeleton *skeleton, uint32_t hub_degree,
                              uint32_t *size) {
    uint32_t *levels = memory_alloc(MEMORY_INDEX, skeleton->count, 2 * sizeof *levels);
    if (!levels)
        return false;
    uint32_t hubs = 0;
    for (uint32_t vertex = 0; vertex < skeleton->count; vertex++) {
        levels[vertex] = skeleton_degree(skeleton, vertex) > hub_degree;
        hubs += levels[vertex];
    }
    *size = hubs;
    for (uint32_t vertex = 0; vertex < skeleton->count; vertex++) {
        if (levels[vertex] == 0) {
            uint32_t level = middle_level_size(skeleton, vertex, levels, levels + skeleton->count);
            *size = MAX(*size, hubs + level);
        }
    }
    memory_free(levels);
    return true;
}
