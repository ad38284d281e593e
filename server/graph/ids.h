/* The names of a graph's nodes or roads, and the positions that stand for them inside.
 *
 * An id is a number when it is a signed 64-bit integer spelled the plain way, and text otherwise.
 * Look-ups take constant time, and memory follows the count of ids, never their size. */
#pragma once

#include "protocol/text.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ID_NONE UINT32_MAX

struct id {
    const char *text; /* UTF-8 with no terminator, owned by its `ids`; NULL for a number */
    size_t length;
    int64_t number;
};

struct id_table;

/* Without a table, position i is named first + i. */
struct ids {
    uint32_t count;
    int64_t first;
    struct id_table *table;
};

uint32_t id_table_find_number(const struct id_table *table, int64_t number);
struct id id_table_get(const struct id_table *table, uint32_t position);

/* The position of an id, or ID_NONE. Text that spells a number finds that number. */
uint32_t ids_find_text(const struct ids *ids, const char *text, size_t length);

static inline uint32_t ids_find_number(const struct ids *ids, int64_t number) {
    if (ids->table)
        return id_table_find_number(ids->table, number);
    uint64_t position = (uint64_t)number - (uint64_t)ids->first;
    return position < ids->count ? (uint32_t)position : ID_NONE;
}

static inline struct id ids_get(const struct ids *ids, uint32_t position) {
    if (ids->table)
        return id_table_get(ids->table, position);
    return (struct id){.number = ids->first + position};
}

static inline uint32_t ids_find(const struct ids *ids, struct id id) {
    return id.text ? ids_find_text(ids, id.text, id.length) : ids_find_number(ids, id.number);
}

/* Two ways to fill zeroed `ids`; keep to one. Both copy the text, which is not empty and spells no
 * number, and may move the text of earlier ids. Both fail only for want of memory. */

/* The position of `id`, which is added at the end if it is new; ID_NONE on failure. */
uint32_t ids_intern(struct ids *ids, struct id id);

/* The same for up to IDS_BATCH ids at once, which hides most of the cache misses. */
enum { IDS_BATCH = 64 };
bool ids_intern_batch(struct ids *ids, const struct id *batch, size_t count, uint32_t *positions);

/* Adds `id` at the end, even if it repeats. Such ids can be got but not found. */
bool ids_append(struct ids *ids, struct id id);

/* An id as a C string for messages, cut if it is long: id_text(id).text */
struct text_excerpt id_text(struct id id);

void ids_finish(struct ids *ids);
