#include "server/catalog/ends.h"

static atomic_bool overdraft_taken;

struct ends *ends_create(struct ends_key key, int64_t largest_k, struct path_scratch *scratch,
                         enum memory_kind kind) {
    struct ends *ends = memory_alloc(MEMORY_GRAPH, 1, sizeof *ends);
    if (!ends)
        return NULL;
    *ends = (struct ends){.key = key, .references = 1};
    void *block = NULL;
    struct walks walks;
    if (walks_init(&walks, key.router, scratch, key.nodes)) {
        if (key.kind == ENDS_CLOSURE)
            block = ends->closure = closure_create(&walks, !key.lacks_roads);
        else
            block = ends->upgrade = upgrade_create(&walks, largest_k);
        walks_finish(&walks);
    }
    ends->bytes = memory_size(block);
    if (block && memory_charge(block, kind))
        return ends;
    ends->is_overdraft = block && kind == MEMORY_BUFFER && !atomic_exchange(&overdraft_taken, true);
    if (ends->is_overdraft)
        return ends;
    ends_release(ends);
    return NULL;
}

struct ends *ends_retain(struct ends *ends) {
    if (ends)
        ends->references++;
    return ends;
}

void ends_release(struct ends *ends) {
    if (!ends || ends->references-- > 1)
        return;
    memory_free(ends->closure);
    memory_free(ends->upgrade);
    if (ends->is_overdraft)
        overdraft_taken = false;
    memory_free(ends);
}
