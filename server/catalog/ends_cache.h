/* The ends that were used last. Safe on any thread, and never allocates.
 *
 * It keeps at most ENDS_CACHE_SLOTS of them, in at most an eighth of the budget or 1 GiB, but
 * always the newest. */
#pragma once

#include "server/catalog/ends.h"

#include <pthread.h>

enum { ENDS_CACHE_SLOTS = 256 };

struct ends_cache {
    pthread_mutex_t lock;
    struct ends *slots[ENDS_CACHE_SLOTS]; /* the most recently used first */
    size_t count;
    size_t bytes;
};

void ends_cache_init(struct ends_cache *cache);
void ends_cache_finish(struct ends_cache *cache);

/* A new reference, or NULL. */
struct ends *ends_cache_find(struct ends_cache *cache, struct ends_key key);

/* Takes a reference of its own. Both return how many were evicted. */
size_t ends_cache_add(struct ends_cache *cache, struct ends *ends);
size_t ends_cache_clear(struct ends_cache *cache);

size_t ends_cache_bytes(struct ends_cache *cache);
