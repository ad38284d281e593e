#include "server/base/memory.h"

#include <malloc.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { HUGE_PAGE = 2 << 20 };

struct header {
    size_t bytes;
    size_t kind;
};

static atomic_size_t budget = SIZE_MAX;
static atomic_size_t used[MEMORY_KIND_COUNT];
static atomic_size_t charged; /* indexes and buffers together */
static atomic_long countdown = -1;
static void (*reclaimer)(void *context);
static void *reclaimer_context;

static size_t left_of(size_t limit, size_t taken) {
    return limit > taken ? limit - taken : 0;
}

size_t memory_available(enum memory_kind kind) {
    if (kind == MEMORY_GRAPH)
        return SIZE_MAX;
    size_t left = left_of(budget, charged);
    size_t share = kind == MEMORY_INDEX ? left_of(budget / 4 * 3, used[kind]) : left;
    return share < left ? share : left;
}

static void release(enum memory_kind kind, size_t bytes) {
    used[kind] -= bytes;
    if (kind != MEMORY_GRAPH)
        charged -= bytes;
}

/* Takes `more` bytes for a block that will hold `total`. */
static bool charge(enum memory_kind kind, size_t more, size_t total) {
    bool always = kind == MEMORY_GRAPH || (kind == MEMORY_BUFFER && total <= MEMORY_SMALL_BUFFER);
    if (!always && more > memory_available(kind))
        return false;
    used[kind] += more;
    /* Another thread may have taken the same room since the look above. */
    if (kind == MEMORY_GRAPH || atomic_fetch_add(&charged, more) + more <= budget || always)
        return true;
    release(kind, more);
    return false;
}

static bool charge_or_reclaim(enum memory_kind kind, size_t more, size_t total) {
    if (charge(kind, more, total))
        return true;
    if (kind != MEMORY_BUFFER || !reclaimer)
        return false;
    reclaimer(reclaimer_context);
    return charge(kind, more, total);
}

static bool fails_on_purpose(void) {
    return atomic_load_explicit(&countdown, memory_order_relaxed) >= 0 && countdown-- == 0;
}

/* The advice covers whole pages around the block: a mapping advised in part is split, and
 * realloc could then no longer move it without copying. */
static void advise_huge_pages(struct header *header) {
    size_t offset = (uintptr_t)header % (size_t)sysconf(_SC_PAGESIZE);
    madvise((char *)header - offset, malloc_usable_size(header) + offset, MADV_HUGEPAGE);
}

static void *obtain(enum memory_kind kind, void *block, size_t count, size_t size, bool zeroed) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX / 2)
        return NULL;
    size_t before = memory_size(block);
    size_t more = left_of(bytes, before);
    if (fails_on_purpose() || (more > 0 && !charge_or_reclaim(kind, more, bytes)))
        return NULL;
    struct header *header = block ? (struct header *)block - 1 : NULL;
    header = zeroed ? calloc(1, sizeof *header + bytes) : realloc(header, sizeof *header + bytes);
    if (!header) {
        release(kind, more);
        return NULL;
    }
    if (before > bytes)
        release(kind, before - bytes);
    if (bytes >= HUGE_PAGE)
        advise_huge_pages(header);
    *header = (struct header){bytes, kind};
    return header + 1;
}

void *memory_alloc(enum memory_kind kind, size_t count, size_t size) {
    return obtain(kind, NULL, count, size, false);
}

void *memory_zeroed(enum memory_kind kind, size_t count, size_t size) {
    return obtain(kind, NULL, count, size, true);
}

void *memory_resize(enum memory_kind kind, void *block, size_t count, size_t size) {
    return obtain(kind, block, count, size, false);
}

void memory_free(void *block) {
    if (!block)
        return;
    struct header *header = (struct header *)block - 1;
    release((enum memory_kind)header->kind, header->bytes);
    free(header);
}

bool memory_charge(void *block, enum memory_kind kind) {
    struct header *header = (struct header *)block - 1;
    if (!charge_or_reclaim(kind, header->bytes, header->bytes))
        return false;
    release(MEMORY_GRAPH, header->bytes);
    header->kind = kind;
    return true;
}

size_t memory_size(const void *block) {
    return block ? ((const struct header *)block - 1)->bytes : 0;
}

void memory_set_budget(size_t bytes) {
    budget = bytes;
}

size_t memory_budget(void) {
    return budget;
}

size_t memory_used(enum memory_kind kind) {
    return used[kind];
}

void memory_set_reclaimer(void (*reclaim)(void *context), void *context) {
    reclaimer = reclaim;
    reclaimer_context = context;
}

void memory_tune_for_serving(void) {
    mallopt(M_MMAP_THRESHOLD, 8 * HUGE_PAGE);
    mallopt(M_TRIM_THRESHOLD, 16 * HUGE_PAGE);
}

void memory_give_back(void) {
    malloc_trim(0);
}

void memory_tune_for_one_run(size_t input_bytes) {
    enum { WORTH_HUGE_PAGES = HUGE_PAGE / 8, RESERVED = 128 * HUGE_PAGE };
    /* A sanitizer's allocator refuses the first of these. */
    if (input_bytes < WORTH_HUGE_PAGES || !mallopt(M_MMAP_MAX, 0) || !mallopt(M_ARENA_MAX, 1) ||
        !mallopt(M_TRIM_THRESHOLD, INT32_MAX))
        return;
    char *reserve = malloc(RESERVED);
    if (!reserve)
        return;
    size_t to_huge_page = -(uintptr_t)reserve % HUGE_PAGE;
    madvise(reserve + to_huge_page, RESERVED - HUGE_PAGE, MADV_HUGEPAGE);
    /* What lies before the first huge page stays taken, so that no block lands in small pages. */
    static void *volatile padding;
    padding = realloc(reserve, to_huge_page + 1);
    (void)padding;
}

bool memory_fail_after(long successes) {
    return atomic_exchange(&countdown, successes) >= 0;
}
