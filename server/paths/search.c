#include "server/paths/search.h"

#include "server/base/memory.h"

#include <string.h>

enum { HEAP_ROOM_LEAST = 256 };

bool search_restart(struct search *search, uint32_t node_count) {
    if (node_count > search->node_room) {
        struct visit *visits = memory_zeroed(MEMORY_GRAPH, node_count, sizeof *visits);
        if (!visits)
            return false;
        memory_free(search->visits);
        search->visits = visits;
        search->node_room = node_count;
    }
    if (search->stamp == UINT32_MAX) {
        memset(search->visits, 0, memory_size(search->visits));
        search->stamp = 0;
    }
    search->stamp++;
    search->heap.count = 0;
    return true;
}

void search_finish(struct search *search) {
    memory_free(search->visits);
    memory_free(search->heap.entries);
    *search = (struct search){0};
}

bool search_grow_heap(struct search *search, size_t pushes) {
    size_t room = 2 * (search->heap.count + pushes) + HEAP_ROOM_LEAST;
    struct heap_entry *entries =
        memory_resize(MEMORY_GRAPH, search->heap.entries, room, sizeof *entries);
    if (!entries)
        return false;
    search->heap.entries = entries;
    search->heap_room = room;
    return true;
}

bool search_start_at(struct search *search, uint32_t node_count, uint32_t origin) {
    if (!search_restart(search, node_count) || !search_reserve(search, 1))
        return false;
    search_visit(search, origin, 0, LEG_NONE);
    heap_push(&search->heap, 0, origin);
    return true;
}
