/* The names of a graph's nodes or roads, and the positions that stand for them inside.
 *
 * An id is a number when it is a signed 64-bit integer spelled the plain way, and text otherwise.
 * Look-ups take constant time, and memory follows the count of ids, never their size. */
#pragma once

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

void ids_finish(struct ids *ids);
