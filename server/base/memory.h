/* Every allocation of the server, and the one budget that bounds them. Safe on any thread.
 *
 * Allocation returns NULL when the system or the budget refuses, or when count × size overflows.
 * Blocks are aligned to 16 bytes, large ones use huge pages, and a count of 0 is a valid block. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum memory_kind {
    /* The graph and a worker's scratch: without them nothing is answered, so they are outside
     * the budget. Their size follows the files loaded, never what clients send. */
    MEMORY_GRAPH,
    /* Held for a catalog's life. Together at most three quarters of the budget. */
    MEMORY_INDEX,
    /* Requests, replies and cached ends. */
    MEMORY_BUFFER,
    MEMORY_KIND_COUNT,
};

/* The budget counts a buffer up to this size but never refuses it, so that a full daemon can
 * still say that it is full. */
enum { MEMORY_SMALL_BUFFER = 8192 };

void *memory_alloc(enum memory_kind kind, size_t count, size_t size);
void *memory_zeroed(enum memory_kind kind, size_t count, size_t size);

/* Like realloc: `block` may be NULL, and stays valid on failure. */
void *memory_resize(enum memory_kind kind, void *block, size_t count, size_t size);
void memory_free(void *block);

/* Moves a block of MEMORY_GRAPH into the budget. False, with no change, if that refuses. */
bool memory_charge(void *block, enum memory_kind kind);

/* The bytes that `block` was asked to hold; 0 for NULL. */
size_t memory_size(const void *block);

/* The budget is unlimited until this is called. */
void memory_set_budget(size_t bytes);
size_t memory_budget(void);
size_t memory_used(enum memory_kind kind);

/* The most that the budget would grant now. */
size_t memory_available(enum memory_kind kind);

/* Names what to call, on the allocating thread, before the budget refuses a buffer: it should free
 * what can be built again. Set it before threads start. */
void memory_set_reclaimer(void (*reclaim)(void *context), void *context);

/* For a daemon: large blocks go straight back to the system, and smaller ones are kept for reuse
 * only up to a bound. memory_give_back returns those too. */
void memory_tune_for_serving(void);
void memory_give_back(void);

/* For a process that soon exits, where page faults are much of the work: nothing is given back,
 * and for an input of some size the heap is made of huge pages. */
void memory_tune_for_one_run(size_t input_bytes);

/* For tests: the allocation after `successes` more fails, once. A negative count disarms.
 * Returns whether the previous countdown was still waiting. */
bool memory_fail_after(long successes);
