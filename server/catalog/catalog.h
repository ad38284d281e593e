/* All the graphs of one load. Immutable but for its cache, and counted by reference, so a reload
 * swaps one pointer and a request that is under way keeps the graphs that it began with. */
#pragma once

#include "server/catalog/ends_cache.h"
#include "server/catalog/served_graph.h"
#include "server/formats/graph_options.h"

/* One file of the command line. */
struct graph_source {
    const char *name; /* NULL to name the graph after the file */
    const char *path;
    struct graph_options options;
};

struct catalog {
    struct served_graph *graphs; /* in the order of the command line */
    size_t graph_count;
    uint32_t *by_name;
    struct ends_cache cache;
    size_t index_bytes;
    bool was_crowded; /* an index lacked memory while the catalog before it was held */
    atomic_size_t references;
    atomic_size_t *graph_holders; /* how many catalogs share these graphs, indexes aside */
};

/* One reference to a catalog with no graphs; NULL when memory runs out. */
struct catalog *catalog_create(void);

/* Reads every file, and then builds the indexes, on all cores. `previous` is the catalog being
 * replaced, whose indexes are kept where they still hold, or NULL. Returns one reference, or NULL
 * and the reason. */
struct catalog *catalog_load(const struct graph_source *sources, size_t count,
                             const struct catalog *previous, struct error *error);

/* The same graphs with the indexes that they have, and those that fit by now. No file is read.
 * Returns one reference, or NULL and the reason. */
struct catalog *catalog_index_again(const struct catalog *crowded, struct error *error);

/* How many catalogs the process holds. Requests keep a replaced one until they end. */
size_t catalog_count(void);

/* Both take NULL. */
struct catalog *catalog_retain(struct catalog *catalog);
void catalog_release(struct catalog *catalog);

/* NULL if there is none. */
const struct served_graph *catalog_find(const struct catalog *catalog, const char *name);
