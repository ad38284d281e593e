/* What `closure` or `upgrade` has worked out for one pair of ends. Immutable and counted by
 * reference, so a request keeps it through an eviction. */
#pragma once

#include "server/base/memory.h"
#include "server/engines/closure.h"
#include "server/engines/upgrade.h"

#include <stdatomic.h>

enum ends_kind { ENDS_NONE, ENDS_CLOSURE, ENDS_UPGRADE };

struct ends_key {
    const struct router *router; /* which stands for the graph and the weight */
    enum ends_kind kind;
    struct node_pair nodes;
    bool lacks_roads; /* a closure that cannot be explained, in a third of the memory */
};

struct ends {
    struct ends_key key;
    struct closure *closure; /* one of these two, by the key's kind */
    struct upgrade *upgrade;
    size_t bytes;
    bool is_overdraft;
    atomic_size_t references;
};

/* Two sweeps and a sort. The result is charged as `kind`. Where the budget refuses a buffer, one
 * set of ends at a time may live outside it, so that a small budget slows these questions without
 * ruling them out. NULL when memory runs out. */
struct ends *ends_create(struct ends_key key, int64_t largest_k, struct path_scratch *scratch,
                         enum memory_kind kind);

/* Both take NULL. */
struct ends *ends_retain(struct ends *ends);
void ends_release(struct ends *ends);

/* Whether they serve for `key`. */
static inline bool ends_match(const struct ends *ends, struct ends_key key) {
    return ends && ends->key.nodes.from == key.nodes.from && ends->key.nodes.to == key.nodes.to &&
           ends->key.router == key.router && ends->key.kind == key.kind &&
           (key.lacks_roads || !ends->key.lacks_roads);
}
