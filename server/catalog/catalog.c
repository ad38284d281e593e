#include "server/catalog/catalog.h"

#include "protocol/text.h"
#include "server/base/progress.h"
#include "server/formats/load.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

enum { CASE_SUFFIX_ROOM = 12 };

static atomic_size_t catalogs_alive;

/* Less the folders, a ".gz", and the extension before it: "data/USA-road-d.NY.gr.gz" is
 * "USA-road-d.NY". */
static size_t stem_of(const char **path) {
    const char *slash = strrchr(*path, '/');
    const char *name = *path = slash ? slash + 1 : *path;
    size_t length = strlen(name);
    if (length > 3 && strcasecmp(name + length - 3, ".gz") == 0)
        length -= 3;
    const char *dot = memrchr(name, '.', length);
    return dot && dot > name ? (size_t)(dot - name) : length;
}

static void name_graph(char *out, const struct graph_source *source, size_t index, size_t count) {
    const char *name = strcmp(source->path, "-") == 0 ? "stdin" : source->path;
    size_t length = source->name ? strlen(name = source->name) : stem_of(&name);
    text_make_printable(out, GRAPH_NAME_ROOM - CASE_SUFFIX_ROOM, name, length);
    if (count > 1)
        snprintf(out + strlen(out), CASE_SUFFIX_ROOM, ".%u", (unsigned)index + 1);
}

/* Opening a pipe again would wait for a writer, perhaps for ever. `path` may be NULL. */
static bool can_be_read_again(const char *path, struct error *error) {
    struct stat status;
    if (!path || (strcmp(path, "-") != 0 && strcmp(path, "/dev/stdin") != 0 &&
                  (stat(path, &status) != 0 || S_ISREG(status.st_mode) || S_ISDIR(status.st_mode))))
        return true;
    return error_set(
        error, "%s is a pipe, which cannot be read again; start roadqd on a saved file", path);
}

static bool add_file(struct catalog *catalog, const struct graph_source *source, bool is_reload,
                     struct error *error) {
    if (is_reload && !(can_be_read_again(source->path, error) &&
                       can_be_read_again(source->options.nodes, error)))
        return false;
    struct loaded_file file;
    if (!load_file(source->path, &source->options, &file, error))
        return false;
    struct served_graph *graphs = memory_resize(
        MEMORY_GRAPH, catalog->graphs, catalog->graph_count + file.graph_count, sizeof *graphs);
    if (graphs)
        catalog->graphs = graphs;
    for (size_t i = 0; graphs && i < file.graph_count; i++) {
        struct served_graph *served = &graphs[catalog->graph_count++];
        *served = (struct served_graph){.format = file.format, .graph = file.graphs[i]};
        file.graphs[i] = (struct graph){0};
        name_graph(served->name, source, i, file.graph_count);
    }
    loaded_file_finish(&file);
    return graphs || error_out_of_memory(error);
}

static int compare_names(const void *left, const void *right, void *graphs) {
    const struct served_graph *all = graphs;
    return strcmp(all[*(const uint32_t *)left].name, all[*(const uint32_t *)right].name);
}

static bool sort_names(struct catalog *catalog, struct error *error) {
    uint32_t *order = memory_alloc(MEMORY_GRAPH, catalog->graph_count, sizeof *order);
    if (!order)
        return error_out_of_memory(error);
    catalog->by_name = order;
    for (uint32_t i = 0; i < catalog->graph_count; i++)
        order[i] = i;
    qsort_r(order, catalog->graph_count, sizeof *order, compare_names, catalog->graphs);
    for (size_t i = 1; i < catalog->graph_count; i++)
        if (compare_names(&order[i - 1], &order[i], catalog->graphs) == 0)
            return error_set(error, "two graphs would be named \"%s\"; name one with NAME=FILE",
                             catalog->graphs[order[i]].name);
    return true;
}

static bool index_graphs(struct catalog *catalog, const struct catalog *previous,
                         struct error *error) {
    if (!sort_names(catalog, error))
        return false;
    for (size_t i = 0; i < catalog->graph_count; i++) {
        struct served_graph *served = &catalog->graphs[i];
        progress_show("indexing", served->name, 0, 0);
        if (!served_graph_index(served, previous ? catalog_find(previous, served->name) : NULL))
            return error_out_of_memory(error);
        const struct index_report *reports[SERVED_REPORTS_MAX];
        for (size_t left = served_graph_reports(served, reports); left-- > 0;)
            catalog->index_bytes += reports[left]->bytes;
    }
    return true;
}

struct catalog *catalog_create(void) {
    struct catalog *catalog = memory_zeroed(MEMORY_GRAPH, 1, sizeof *catalog);
    atomic_size_t *graph_holders = memory_alloc(MEMORY_GRAPH, 1, sizeof *graph_holders);
    if (!catalog || !graph_holders) {
        memory_free(catalog);
        memory_free(graph_holders);
        return NULL;
    }
    catalog->graph_holders = graph_holders;
    catalog->references = *graph_holders = 1;
    ends_cache_init(&catalog->cache);
    catalogs_alive++;
    return catalog;
}

struct catalog *catalog_load(const struct graph_source *sources, size_t count,
                             const struct catalog *previous, struct error *error) {
    struct catalog *catalog = catalog_create();
    bool is_read = catalog || error_out_of_memory(error);
    /* Every file first: a slip in the last one should not wait for the first one's indexes. */
    for (size_t i = 0; is_read && i < count; i++)
        is_read = add_file(catalog, &sources[i], previous != NULL, error);
    if (!is_read || !index_graphs(catalog, previous, error)) {
        catalog_release(catalog);
        return NULL;
    }
    for (size_t i = 0; previous && i < catalog->graph_count; i++)
        catalog->was_crowded |= served_graph_lacked_memory(&catalog->graphs[i]);
    return catalog;
}

static bool share_graphs(struct catalog *catalog, const struct catalog *owner) {
    catalog->graphs = memory_zeroed(MEMORY_GRAPH, owner->graph_count, sizeof *catalog->graphs);
    if (!catalog->graphs)
        return false;
    memory_free(catalog->graph_holders);
    catalog->graph_holders = owner->graph_holders;
    ++*catalog->graph_holders;
    for (const struct served_graph *old = owner->graphs; catalog->graph_count < owner->graph_count;
         old++) {
        struct served_graph *served = &catalog->graphs[catalog->graph_count++];
        memcpy(served->name, old->name, sizeof served->name);
        served->format = old->format;
        served->graph = old->graph;
    }
    return true;
}

struct catalog *catalog_index_again(const struct catalog *crowded, struct error *error) {
    struct catalog *catalog = catalog_create();
    if (catalog && share_graphs(catalog, crowded) ? index_graphs(catalog, crowded, error)
                                                  : error_out_of_memory(error))
        return catalog;
    catalog_release(catalog);
    return NULL;
}

size_t catalog_count(void) {
    return catalogs_alive;
}

struct catalog *catalog_retain(struct catalog *catalog) {
    if (catalog)
        catalog->references++;
    return catalog;
}

void catalog_release(struct catalog *catalog) {
    if (!catalog || catalog->references-- > 1)
        return;
    ends_cache_finish(&catalog->cache);
    for (size_t i = 0; i < catalog->graph_count; i++)
        served_graph_finish(&catalog->graphs[i]);
    if (--*catalog->graph_holders == 0) {
        for (size_t i = 0; i < catalog->graph_count; i++)
            graph_finish(&catalog->graphs[i].graph);
        memory_free(catalog->graph_holders);
    }
    memory_free(catalog->graphs);
    memory_free(catalog->by_name);
    memory_free(catalog);
    catalogs_alive--;
}

const struct served_graph *catalog_find(const struct catalog *catalog, const char *name) {
    for (size_t low = 0, high = catalog->graph_count; low < high;) {
        size_t middle = (low + high) / 2;
        const struct served_graph *served = &catalog->graphs[catalog->by_name[middle]];
        int order = strcmp(name, served->name);
        if (order == 0)
            return served;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return NULL;
}
