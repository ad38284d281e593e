#include "server/rpc/info.h"

#include "server/base/log.h"
#include "server/rpc/asking.h"
#include "server/rpc/word_list.h"

#include <stdio.h>
#include <unistd.h>

enum { GRAPH_NS = 5000, GRAPHS_LOGGED = 20 };

static bool answers(const struct graph *graph, const struct method *method) {
    return method->question && asking_missing_column(method->question, graph) == COLUMN_COUNT;
}

static void log_report(const char *graph_name, const struct index_report *report) {
    char what[64];
    snprintf(what, sizeof what, "%s%s%s", report->kind, report->weight ? " for " : "",
             report->weight ? report->weight : "");
    if (!report->built)
        log_event("%s: skipped %s: %s", graph_name, what, report->why_skipped);
    else
        log_event("%s: %s %s: %zu KiB, %s ms", graph_name, report->reused ? "kept" : "built", what,
                  (report->bytes + 1023) / 1024, number_text(report->build_ns / 100000, 1).text);
}

static void log_graph(const struct served_graph *served) {
    struct word_list names = {0};
    for (const struct method *method = methods; method < methods + method_count; method++)
        if (answers(&served->graph, method))
            word_list_add(&names, method->name);
    log_event("%s: %s, %u nodes, %u roads; answers %s", served->name, format_name(served->format),
              served->graph.nodes.count, served->graph.roads.count,
              names.text[0] ? names.text : "nothing, having neither length nor time");
    const struct index_report *reports[SERVED_REPORTS_MAX];
    for (size_t i = 0, count = served_graph_reports(served, reports); i < count; i++)
        log_report(served->name, reports[i]);
}

void info_log_catalog(const struct catalog *catalog) {
    for (size_t i = 0; i < catalog->graph_count && i < GRAPHS_LOGGED; i++)
        log_graph(&catalog->graphs[i]);
    if (catalog->graph_count > GRAPHS_LOGGED)
        log_event("and %zu more graphs, which `roadq info` lists",
                  catalog->graph_count - GRAPHS_LOGGED);
}

static void add_report(cJSON *indexes, const struct index_report *report) {
    cJSON *index = document_append(indexes, cJSON_CreateObject());
    cJSON_AddStringToObject(index, "kind", report->kind);
    if (report->weight)
        cJSON_AddStringToObject(index, "weight", report->weight);
    cJSON_AddBoolToObject(index, "built", report->built);
    if (report->reused)
        cJSON_AddTrueToObject(index, "kept");
    document_add_count(index, "bytes", report->built ? report->bytes : 0);
    document_add_number(index, "milliseconds", report->build_ns / NS_PER_US, 3);
    if (!report->built)
        cJSON_AddStringToObject(index, "skipped", report->why_skipped);
}

static void add_graph(cJSON *graphs, const struct served_graph *served) {
    const struct graph *graph = &served->graph;
    cJSON *entry = document_append(graphs, cJSON_CreateObject());
    cJSON_AddStringToObject(entry, "name", served->name);
    cJSON_AddStringToObject(entry, "format", format_name(served->format));
    document_add_count(entry, "nodes", graph->nodes.count);
    document_add_count(entry, "roads", graph->roads.count);
    cJSON *names = cJSON_AddArrayToObject(entry, "methods");
    for (const struct method *method = methods; method < methods + method_count; method++)
        if (answers(graph, method))
            document_append(names, cJSON_CreateString(method->name));
    document_add_number(entry, "day", graph->day, graph->decimals[COLUMN_TIME]);
    cJSON *decimals = cJSON_AddObjectToObject(entry, "decimals");
    for (enum column column = 0; column < COLUMN_COUNT; column++)
        if (graph->values[column])
            document_add_number(decimals, column_name(column), graph->decimals[column], 0);
    /* Only problem files have default ends, and their nodes are numbers. */
    if (graph->has_default_ends) {
        document_add_number(entry, "from", ids_get(&graph->nodes, graph->default_from).number, 0);
        document_add_number(entry, "to", ids_get(&graph->nodes, graph->default_to).number, 0);
    }
    if (asking_missing_column(&upgrade_question, graph) == COLUMN_COUNT)
        document_add_number(entry, "largest_k", served->ceiling.largest_k, 0);
    cJSON_AddBoolToObject(entry, "coordinates", graph->coordinates != NULL);
    cJSON *indexes = cJSON_AddArrayToObject(entry, "indexes");
    const struct index_report *reports[SERVED_REPORTS_MAX];
    for (size_t i = 0, count = served_graph_reports(served, reports); i < count; i++)
        add_report(indexes, reports[i]);
}

static void add_limits(cJSON *info, const struct limits *limits) {
    cJSON *entry = cJSON_AddObjectToObject(info, "limits");
    document_add_count(entry, "max_request", limits->max_request);
    document_add_count(entry, "max_answers", limits->max_answers);
    document_add_number(entry, "timeout_ms", limits->timeout_ns, 6);
    document_add_count(entry, "max_connections", limits->max_connections);
    document_add_count(entry, "memory", memory_budget());
}

static bool write_info(struct call *call, const struct slice *slice) {
    struct service *service = call->request->service;
    struct reload_state reload;
    struct catalog *catalog = service_catalog(service, &reload);
    cJSON *info = document_begin();
    cJSON_AddStringToObject(info, "version", ROADQ_VERSION);
    document_add_number(info, "pid", getpid(), 0);
    document_add_count(info, "generation", reload.generation);
    cJSON_AddBoolToObject(info, "reloading", reload.under_way);
    document_add_count(info, "reloads_failed", reload.failures);
    if (reload.error.message[0])
        cJSON_AddStringToObject(info, "reload_error", reload.error.message);
    add_limits(info, &service->limits);
    cJSON *graphs = cJSON_AddArrayToObject(info, "graphs");
    for (size_t i = 0; i < catalog->graph_count; i++)
        add_graph(graphs, &catalog->graphs[i]);
    catalog_release(catalog);
    return document_write(info, &slice->output->text);
}

bool info_start(struct call *call) {
    int64_t cost = GRAPH_NS * (int64_t)call->request->catalog->graph_count;
    return call_stage(call, (struct stage){1, cost, write_info, NULL});
}
