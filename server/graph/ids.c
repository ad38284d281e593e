#include "server/graph/ids.h"

#include "protocol/clock.h"
#include "protocol/number.h"
#include "server/base/macros.h"
#include "server/base/memory.h"
#include "server/base/random.h"

#include <string.h>
#include <sys/random.h>

enum { FIRST_ROOM = 4 * IDS_BATCH };

struct entry {
    int64_t value;   /* the number, or where the text starts in `texts` */
    uint32_t length; /* of the text; 0 for a number */
    uint32_t hash;
};

struct id_table {
    struct entry *entries; /* by position */
    size_t entry_room;
    char *texts;
    size_t texts_length;
    uint32_t *slots; /* positions or ID_NONE, probed in a row and at most half full */
    uint32_t mask;
    uint64_t seed; /* so that no file can be made to collide; positions do not depend on it */
};

static uint64_t mix(uint64_t value) {
    return random_next(&value);
}

static uint32_t hash_of(const struct id_table *table, struct id id) {
    if (!id.text)
        return (uint32_t)mix(table->seed ^ (uint64_t)id.number);
    uint64_t hash = mix(table->seed + id.length);
    uint64_t word = 0;
    if (id.length < sizeof word) {
        for (size_t i = 0; i < id.length; i++)
            word = word << 8 | (uint8_t)id.text[i];
        return (uint32_t)mix(hash ^ word);
    }
    for (size_t done = 0; done < id.length; done += sizeof word) { /* the last word overlaps */
        memcpy(&word, id.text + MIN(done, id.length - sizeof word), sizeof word);
        hash = mix(hash ^ word);
    }
    return (uint32_t)hash;
}

/* The slot that holds `id`, or the empty one where it belongs. */
static inline uint32_t *slot_of(const struct id_table *table, struct id id, uint32_t hash) {
    for (uint32_t at = hash;; at++) {
        uint32_t *slot = &table->slots[at & table->mask];
        if (*slot == ID_NONE)
            return slot;
        const struct entry *entry = &table->entries[*slot];
        if (id.text ? entry->hash == hash && entry->length == id.length &&
                          memcmp(table->texts + entry->value, id.text, id.length) == 0
                    : entry->value == id.number && entry->length == 0)
            return slot;
    }
}

uint32_t id_table_find_number(const struct id_table *table, int64_t number) {
    struct id id = {.number = number};
    return table->slots ? *slot_of(table, id, hash_of(table, id)) : ID_NONE;
}

uint32_t ids_find_text(const struct ids *ids, const char *text, size_t length) {
    int64_t number;
    if (number_parse_plain(text, length, &number))
        return ids_find_number(ids, number);
    if (!ids->table || !ids->table->slots || length == 0)
        return ID_NONE;
    struct id id = {.text = text, .length = length};
    return *slot_of(ids->table, id, hash_of(ids->table, id));
}

struct id id_table_get(const struct id_table *table, uint32_t position) {
    const struct entry *entry = &table->entries[position];
    if (entry->length == 0)
        return (struct id){.number = entry->value};
    return (struct id){.text = table->texts + entry->value, .length = entry->length};
}

static bool ensure_table(struct ids *ids) {
    if (ids->table)
        return true;
    struct id_table *table = ids->table = memory_zeroed(MEMORY_GRAPH, 1, sizeof *table);
    if (table && getrandom(&table->seed, sizeof table->seed, GRND_NONBLOCK) < 0)
        table->seed = (uint64_t)clock_now_ns();
    return table;
}

static bool store_text(struct id_table *table, struct id id) {
    size_t needed = table->texts_length + id.length;
    if (needed > memory_size(table->texts)) {
        char *texts = memory_resize(MEMORY_GRAPH, table->texts, needed + FIRST_ROOM, 2);
        if (!texts)
            return false;
        table->texts = texts;
    }
    memcpy(table->texts + table->texts_length, id.text, id.length);
    table->texts_length = needed;
    return true;
}

static bool store(struct ids *ids, struct id id, uint32_t hash) {
    struct id_table *table = ids->table;
    if (ids->count == table->entry_room) {
        size_t room = MAX(table->entry_room * 2, FIRST_ROOM);
        struct entry *entries = memory_resize(MEMORY_GRAPH, table->entries, room, sizeof *entries);
        if (!entries)
            return false;
        table->entries = entries;
        table->entry_room = room;
    }
    struct entry entry = {id.number, 0, hash};
    if (id.text) {
        entry = (struct entry){(int64_t)table->texts_length, (uint32_t)id.length, hash};
        if (!store_text(table, id))
            return false;
    }
    table->entries[ids->count++] = entry;
    return true;
}

static bool grow_slots(struct id_table *table, uint32_t count) {
    size_t room = table->slots ? ((size_t)table->mask + 1) * 2 : FIRST_ROOM;
    uint32_t *slots = memory_alloc(MEMORY_GRAPH, room, sizeof *slots);
    if (!slots)
        return false;
    memory_free(table->slots);
    table->slots = memset(slots, 0xff, room * sizeof *slots);
    table->mask = (uint32_t)(room - 1);
    for (uint32_t position = 0; position < count; position++) {
        uint32_t at = table->entries[position].hash;
        while (slots[at & table->mask] != ID_NONE)
            at++;
        slots[at & table->mask] = position;
    }
    return true;
}

/* Asks for the slots, then the entries, then the texts: each is found through the one before. */
static void prefetch_batch(const struct id_table *table, const uint32_t *hashes, size_t count) {
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(&table->slots[hashes[i] & table->mask]);
    for (size_t i = 0; i < count; i++) {
        uint32_t position = table->slots[hashes[i] & table->mask];
        if (position != ID_NONE)
            __builtin_prefetch(&table->entries[position]);
    }
    for (size_t i = 0; table->texts && i < count; i++) {
        uint32_t position = table->slots[hashes[i] & table->mask];
        if (position != ID_NONE && table->entries[position].length > 0)
            __builtin_prefetch(table->texts + table->entries[position].value);
    }
}

bool ids_intern_batch(struct ids *ids, const struct id *batch, size_t count, uint32_t *positions) {
    if (count == 0)
        return true;
    if (!ensure_table(ids))
        return false;
    struct id_table *table = ids->table;
    if (ids->count + count > table->mask / 2 && !grow_slots(table, ids->count))
        return false;
    uint32_t hashes[IDS_BATCH];
    for (size_t i = 0; i < count; i++)
        hashes[i] = hash_of(table, batch[i]);
    prefetch_batch(table, hashes, count);
    for (size_t i = 0; i < count; i++) {
        uint32_t *slot = slot_of(table, batch[i], hashes[i]);
        if (*slot == ID_NONE) {
            if (!store(ids, batch[i], hashes[i]))
                return false;
            *slot = ids->count - 1;
        }
        positions[i] = *slot;
    }
    return true;
}

uint32_t ids_intern(struct ids *ids, struct id id) {
    uint32_t position;
    return ids_intern_batch(ids, &id, 1, &position) ? position : ID_NONE;
}

bool ids_append(struct ids *ids, struct id id) {
    if (!ids->table && !id.text) {
        if (ids->count == 0)
            ids->first = id.number;
        if ((__int128)ids->first + ids->count == id.number) {
            ids->count++;
            return true;
        }
    }
    if (!ids->table) { /* the run ends here, so spell it out */
        uint32_t run = ids->count;
        ids->count = 0;
        if (!ensure_table(ids))
            return false;
        for (uint32_t position = 0; position < run; position++)
            if (!store(ids, (struct id){.number = ids->first + position}, 0))
                return false;
    }
    return store(ids, id, 0);
}

struct text_excerpt id_text(struct id id) {
    if (id.text)
        return text_excerpt(id.text, id.length);
    struct number_text number = number_text(id.number, 0);
    return text_excerpt(number.text, strlen(number.text));
}

void ids_finish(struct ids *ids) {
    if (ids->table) {
        memory_free(ids->table->entries);
        memory_free(ids->table->texts);
        memory_free(ids->table->slots);
        memory_free(ids->table);
    }
    *ids = (struct ids){0};
}
