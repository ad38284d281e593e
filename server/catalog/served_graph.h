/* A graph with its name and everything precomputed for it. Immutable once indexed. */
#pragma once

#include "server/catalog/ends.h"
#include "server/engines/curfew_tables.h"
#include "server/formats/format.h"
#include "server/paths/network.h"

enum { GRAPH_NAME_ROOM = 272, SERVED_REPORTS_MAX = NETWORK_REPORTS_MAX + 1 };

struct served_graph {
    char name[GRAPH_NAME_ROOM]; /* printable UTF-8 */
    enum file_format format;
    struct graph graph;
    struct network network;         /* a router for every weight that the graph has */
    struct upgrade_ceiling ceiling; /* where it has time and upgrade_gain */
    struct curfew_tables tables;    /* where they are valid and fit */
    struct ends *default_ends;      /* a gruff or highway file's own, where they fit */
    struct index_report own_report; /* of the tables or those ends; no `kind` if of neither */
};

/* Builds the indexes for a name, format and graph that are filled in, the rest being zero. A
 * problem file is indexed for its own question only. `previous` is as for network_init. False
 * only if memory runs out for plain search. Finish it either way. */
bool served_graph_index(struct served_graph *served, const struct served_graph *previous);

/* Frees the indexes. The graph is its catalog's to free. */
void served_graph_finish(struct served_graph *served);

/* Whether any index was skipped for want of memory. */
bool served_graph_lacked_memory(const struct served_graph *served);

/* Lists what was built or skipped, and returns the count. */
size_t served_graph_reports(const struct served_graph *served,
                            const struct index_report *reports[SERVED_REPORTS_MAX]);
