#include "server/catalog/served_graph.h"

#include "protocol/clock.h"

#include <stdio.h>

static enum index_level wish_for(const struct served_graph *served, enum column weight) {
    if (!served->graph.values[weight])
        return INDEX_UNUSED;
    switch (served->format) {
    case FORMAT_GRUFF:
    case FORMAT_HIGHWAY:
        return INDEX_SEARCH; /* their own question has its own ends, which are built once */
    case FORMAT_ESCAPE:
        return weight == COLUMN_TIME && !served->tables.first ? INDEX_LABELS : INDEX_SEARCH;
    case FORMAT_THAILAND:
        return weight == COLUMN_HEAT ? INDEX_LABELS : INDEX_SEARCH;
    default:
        return INDEX_LABELS;
    }
}

static void report(struct served_graph *served, const char *kind, enum column weight,
                   int64_t start_ns, size_t bytes, const char *why_skipped) {
    served->own_report = (struct index_report){
        .kind = kind,
        .weight = column_name(weight),
        .built = !why_skipped,
        .bytes = bytes,
        .build_ns = clock_now_ns() - start_ns,
    };
    if (why_skipped)
        snprintf(served->own_report.why_skipped, INDEX_REASON_ROOM, "%s", why_skipped);
}

static void build_tables(struct served_graph *served) {
    const struct graph *graph = &served->graph;
    bool is_wanted = served->format == FORMAT_ESCAPE || !format_is_problem(served->format);
    if (!is_wanted || !graph->values[COLUMN_TIME] || !graph->values[COLUMN_CLOSES])
        return;
    int64_t start_ns = clock_now_ns();
    const char *why_skipped = curfew_tables_init(&served->tables, graph);
    report(served, "curfew_tables", COLUMN_TIME, start_ns, curfew_tables_bytes(&served->tables),
           why_skipped);
    served->own_report.lacked_memory = why_skipped == curfew_tables_no_memory;
}

static void build_default_ends(struct served_graph *served) {
    const struct graph *graph = &served->graph;
    bool is_closure = served->format == FORMAT_GRUFF;
    enum column weight = is_closure ? COLUMN_LENGTH : COLUMN_TIME;
    if ((!is_closure && served->format != FORMAT_HIGHWAY) || !graph->values[weight] ||
        !graph->values[is_closure ? COLUMN_CLOSURE_COST : COLUMN_UPGRADE_GAIN])
        return;
    int64_t start_ns = clock_now_ns();
    struct ends_key key = {
        .router = &served->network.routers[weight],
        .kind = is_closure ? ENDS_CLOSURE : ENDS_UPGRADE,
        .nodes = {graph->default_from, graph->default_to},
    };
    struct path_scratch *scratch = path_scratch_create();
    struct ends *ends =
        scratch ? ends_create(key, served->ceiling.largest_k, scratch, MEMORY_INDEX) : NULL;
    path_scratch_destroy(scratch);
    served->default_ends = ends;
    report(served, is_closure ? "closure_steps" : "upgrade_hull", weight, start_ns,
           ends ? ends->bytes : 0, ends ? NULL : "it does not fit in --memory");
    served->own_report.lacked_memory = !ends;
}

bool served_graph_index(struct served_graph *served, const struct served_graph *previous) {
    const struct graph *graph = &served->graph;
    if (graph->values[COLUMN_TIME] && graph->values[COLUMN_UPGRADE_GAIN])
        served->ceiling = upgrade_find_ceiling(graph);
    build_tables(served);
    enum index_level wishes[WEIGHT_COUNT];
    for (enum column weight = 0; weight < WEIGHT_COUNT; weight++)
        wishes[weight] = wish_for(served, weight);
    if (!network_init(&served->network, graph, wishes, previous ? &previous->network : NULL))
        return false;
    build_default_ends(served);
    return true;
}

void served_graph_finish(struct served_graph *served) {
    ends_release(served->default_ends);
    curfew_tables_finish(&served->tables);
    network_finish(&served->network);
}

bool served_graph_lacked_memory(const struct served_graph *served) {
    bool lacked = served->own_report.lacked_memory;
    for (size_t i = 0; i < served->network.report_count; i++)
        lacked |= served->network.reports[i].lacked_memory;
    return lacked;
}

size_t served_graph_reports(const struct served_graph *served,
                            const struct index_report *reports[SERVED_REPORTS_MAX]) {
    size_t count = 0;
    for (; count < served->network.report_count; count++)
        reports[count] = &served->network.reports[count];
    if (served->own_report.kind)
        reports[count++] = &served->own_report;
    return count;
}
