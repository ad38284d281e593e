#include "server/paths/scratch.h"

#include "server/base/memory.h"

enum { LIST_ROOM_LEAST = 64 };

bool list_grow(struct list *list, size_t more) {
    size_t room = 2 * list->count + more + LIST_ROOM_LEAST;
    uint32_t *items = memory_resize(MEMORY_GRAPH, list->items, room, sizeof *items);
    if (!items)
        return false;
    list->items = items;
    list->room = room;
    return true;
}

void list_reverse_from(struct list *list, size_t start) {
    for (size_t low = start, high = list->count; low + 1 < high; low++, high--) {
        uint32_t item = list->items[low];
        list->items[low] = list->items[high - 1];
        list->items[high - 1] = item;
    }
}

struct path_scratch *path_scratch_create(void) {
    return memory_zeroed(MEMORY_GRAPH, 1, sizeof(struct path_scratch));
}

void path_scratch_destroy(struct path_scratch *scratch) {
    if (!scratch)
        return;
    for (int side = 0; side < 2; side++) {
        search_finish(&scratch->searches[side]);
        search_finish(&scratch->bounds[side]);
    }
    memory_free(scratch->legs.items);
    memory_free(scratch->pending.items);
    memory_free(scratch->links.items);
    memory_free(scratch->block);
    memory_free(scratch);
}

void *path_scratch_block(struct path_scratch *scratch, size_t bytes) {
    if (!scratch->block || memory_size(scratch->block) < bytes) {
        memory_free(scratch->block);
        scratch->block = memory_alloc(MEMORY_GRAPH, bytes, 1);
    }
    return scratch->block;
}

bool path_scratch_trace(struct path_scratch *scratch, const struct graph *graph,
                        const struct search *search, enum direction direction, uint32_t node) {
    size_t start = scratch->legs.count;
    for (uint32_t leg; (leg = search->visits[node].via) != LEG_NONE;) {
        if (!list_append(&scratch->legs, leg))
            return false;
        node = direction == FORWARD ? leg_tail(graph, leg) : leg_head(graph, leg);
    }
    if (direction == FORWARD)
        list_reverse_from(&scratch->legs, start);
    return true;
}
