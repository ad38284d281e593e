#include "server/catalog/ends_cache.h"

#include "server/base/macros.h"

#define BYTES_MAX ((size_t)1 << 30)

void ends_cache_init(struct ends_cache *cache) {
    *cache = (struct ends_cache){.lock = PTHREAD_MUTEX_INITIALIZER};
}

void ends_cache_finish(struct ends_cache *cache) {
    ends_cache_clear(cache);
    pthread_mutex_destroy(&cache->lock);
}

static size_t slot_of(const struct ends_cache *cache, struct ends_key key) {
    size_t slot = 0;
    while (slot < cache->count && !ends_match(cache->slots[slot], key))
        slot++;
    return slot;
}

static void move_to_front(struct ends_cache *cache, size_t slot) {
    struct ends *ends = cache->slots[slot];
    for (; slot > 0; slot--)
        cache->slots[slot] = cache->slots[slot - 1];
    cache->slots[0] = ends;
}

static size_t shrink(struct ends_cache *cache, size_t count, size_t bytes) {
    size_t before = cache->count;
    while (cache->count > count || cache->bytes > bytes) {
        struct ends *oldest = cache->slots[--cache->count];
        cache->bytes -= oldest->bytes;
        ends_release(oldest);
    }
    return before - cache->count;
}

struct ends *ends_cache_find(struct ends_cache *cache, struct ends_key key) {
    struct ends *found = NULL;
    pthread_mutex_lock(&cache->lock);
    size_t slot = slot_of(cache, key);
    if (slot < cache->count) {
        found = ends_retain(cache->slots[slot]);
        move_to_front(cache, slot);
    }
    pthread_mutex_unlock(&cache->lock);
    return found;
}

size_t ends_cache_add(struct ends_cache *cache, struct ends *ends) {
    size_t share = MIN(memory_budget() / 8, BYTES_MAX);
    size_t evicted = 0;
    pthread_mutex_lock(&cache->lock);
    /* Two connections may have built the same ends at once. */
    if (slot_of(cache, ends->key) == cache->count) {
        evicted = shrink(cache, ENDS_CACHE_SLOTS - 1, share - MIN(share, ends->bytes));
        cache->slots[cache->count] = ends_retain(ends);
        cache->bytes += ends->bytes;
        move_to_front(cache, cache->count++);
    }
    pthread_mutex_unlock(&cache->lock);
    return evicted;
}

size_t ends_cache_clear(struct ends_cache *cache) {
    pthread_mutex_lock(&cache->lock);
    size_t evicted = shrink(cache, 0, 0);
    pthread_mutex_unlock(&cache->lock);
    return evicted;
}

size_t ends_cache_bytes(struct ends_cache *cache) {
    pthread_mutex_lock(&cache->lock);
    size_t bytes = cache->bytes;
    pthread_mutex_unlock(&cache->lock);
    return bytes;
}
