#include "server/rpc/asking.h"

#include "protocol/text.h"
#include "server/rpc/word_list.h"

static struct text_excerpt shown(const struct call *call, enum parameter parameter) {
    struct json_span value = call->scan.values[parameter];
    return value.text[0] == '[' ? (struct text_excerpt){"an array"}
                                : text_excerpt(value.text, value.length);
}

static bool says(const struct call *call, enum parameter parameter, const char *word) {
    const char *value = cJSON_GetStringValue(call->parameters[parameter]);
    return value && strcmp(value, word) == 0;
}

/* Whether the parameter is the second of two words, the first being the default. */
static bool read_choice(struct call *call, enum parameter parameter, const char *first,
                        const char *second, bool *is_second) {
    *is_second = call->parameters[parameter] && says(call, parameter, second);
    if (!call->parameters[parameter] || *is_second || says(call, parameter, first))
        return true;
    return call_fail(call, RPC_INVALID_PARAMS, "%s takes \"%s\" or \"%s\" for %s, not %s",
                     call->method_name, first, second, parameter_name(parameter),
                     shown(call, parameter).text);
}

bool asking_choose_question(struct call *call, bool needs_curve) {
    struct word_list names = {0};
    const struct method *chosen = NULL;
    for (const struct method *method = methods; method < methods + method_count; method++) {
        if (!method->question || (needs_curve && !method->question->point))
            continue;
        word_list_add(&names, method->name);
        chosen = says(call, PARAMETER_OF, method->name) ? method : chosen;
    }
    if (!chosen)
        return call_fail(call, RPC_INVALID_PARAMS, "%s needs \"of\" to be one of %s",
                         call->method_name, names.text);
    for (enum parameter parameter = PARAMETER_FROM; parameter <= PARAMETER_BY; parameter++)
        if (call->parameters[parameter] && !(chosen->parameters & 1U << parameter))
            return call_fail(call, RPC_INVALID_PARAMS, "%s has no parameter \"%s\"; leave it out",
                             chosen->name, parameter_name(parameter));
    call->asking.question = chosen->question;
    return true;
}

static bool read_graph(struct call *call) {
    const struct catalog *catalog = call->request->catalog;
    const cJSON *name = call->parameters[PARAMETER_GRAPH];
    if (name && !cJSON_IsString(name))
        return call_fail(call, RPC_INVALID_PARAMS, "graph must be a name in quotes, not %s",
                         shown(call, PARAMETER_GRAPH).text);
    if (name)
        call->asking.served = catalog_find(catalog, name->valuestring);
    else if (catalog->graph_count == 1)
        call->asking.served = catalog->graphs;
    if (call->asking.served)
        return true;
    struct word_list names = {0};
    for (size_t i = 0; i < catalog->graph_count && i < sizeof names.text; i++)
        word_list_add(&names, catalog->graphs[i].name);
    if (name)
        return call_fail(call, RPC_NO_GRAPH, "no graph %s; choose one of %s",
                         shown(call, PARAMETER_GRAPH).text, names.text);
    return call_fail(call, RPC_INVALID_PARAMS,
                     "several graphs are loaded; give \"graph\" (--graph) as one of %s",
                     names.text);
}

static enum column usual_weight(const struct question *question, const struct graph *graph) {
    if (question->weight != WEIGHT_BY_CHOICE)
        return question->weight;
    return !graph->values[COLUMN_LENGTH] && graph->values[COLUMN_TIME] ? COLUMN_TIME
                                                                       : COLUMN_LENGTH;
}

static enum column missing_with(const struct question *question, const struct graph *graph,
                                enum column weight) {
    if (!graph->values[weight] && weight == COLUMN_HEAT)
        return graph->values[COLUMN_LENGTH] ? COLUMN_TEMPERATURE : COLUMN_LENGTH;
    if (!graph->values[weight])
        return weight;
    enum column other = question->other_column;
    return other == COLUMN_COUNT || graph->values[other] ? COLUMN_COUNT : other;
}

enum column asking_missing_column(const struct question *question, const struct graph *graph) {
    return missing_with(question, graph, usual_weight(question, graph));
}

static bool read_router(struct call *call) {
    struct asking *asking = &call->asking;
    const struct graph *graph = &asking->served->graph;
    enum column weight = usual_weight(asking->question, graph);
    bool by_time;
    if (!read_choice(call, PARAMETER_BY, "length", "time", &by_time))
        return false;
    if (call->parameters[PARAMETER_BY])
        weight = by_time ? COLUMN_TIME : COLUMN_LENGTH;
    asking->router = &asking->served->network.routers[weight];
    enum column missing = missing_with(asking->question, graph, weight);
    if (missing == COLUMN_COUNT)
        return true;
    const char *name = column_name(missing);
    return call_fail(call, RPC_MISSING_COLUMN,
                     "graph \"%s\" has no %s column, which this question needs; add one to its "
                     "file, or start roadqd with --column %s=SOURCE to take it from another",
                     asking->served->name, name, name);
}

static bool read_explain(struct call *call) {
    struct asking *asking = &call->asking;
    const cJSON *explain = call->parameters[PARAMETER_EXPLAIN];
    asking->as_geojson = says(call, PARAMETER_EXPLAIN, "geojson");
    asking->explained = asking->as_geojson || cJSON_IsTrue(explain);
    if (explain && !asking->explained && !cJSON_IsFalse(explain))
        return call_fail(call, RPC_INVALID_PARAMS,
                         "%s takes true, false or \"geojson\" for explain, not %s",
                         call->method_name, shown(call, PARAMETER_EXPLAIN).text);
    if (asking->explained &&
        (call->parameters[PARAMETER_SOURCES] || call->parameters[PARAMETER_TARGETS]))
        return call_fail(call, RPC_INVALID_PARAMS,
                         "a matrix takes only false for explain; to use true or \"geojson\", ask "
                         "for the pairs in queries");
    return true;
}

static bool check_coordinates(struct call *call) {
    const struct served_graph *served = call->asking.served;
    if (!call->asking.as_geojson || served->graph.coordinates)
        return true;
    const char *fault = served->graph.coordinates_fault;
    return call_fail(call, RPC_MISSING_COLUMN,
                     "graph \"%s\" has no longitudes and latitudes, which GeoJSON needs: %s",
                     served->name,
                     fault ? fault : "start roadqd with --nodes FILE before the graph's file");
}

bool asking_read(struct call *call) {
    struct asking *asking = &call->asking;
    const char *const *givens = asking->question->givens;
    if (!read_choice(call, PARAMETER_GIVEN, givens[0], givens[1], &asking->backwards) ||
        !read_choice(call, PARAMETER_NUMBERS, "number", "string", &asking->quoted) ||
        !read_explain(call) || !read_graph(call) || !read_router(call) || !check_coordinates(call))
        return false;
    asking->question->prepare(asking);
    return true;
}

static bool read_end(struct call *call, enum parameter parameter, uint32_t *node) {
    const struct served_graph *served = call->asking.served;
    const struct graph *graph = &served->graph;
    const char *name = parameter_name(parameter);
    if (!call->parameters[parameter]) {
        *node = parameter == PARAMETER_FROM ? graph->default_from : graph->default_to;
        return graph->has_default_ends ||
               call_fail(call, RPC_INVALID_PARAMS,
                         "\"%s\" is missing, and graph \"%s\" has no default ends; name a node "
                         "for it (--%s)",
                         name, served->name, name);
    }
    if (!query_read_node(&graph->nodes, call->scan.values[parameter], 0, node, NULL))
        return call_lacks_memory(call, 0);
    return *node != ID_NONE ||
           call_fail(call, RPC_INVALID_PARAMS,
                     "no node %s in graph \"%s\"; give \"%s\" a node as the file names it",
                     shown(call, parameter).text, served->name, name);
}

/* The stage has one unit, so it may write to the call. */
static bool build_ends(struct call *call, const struct slice *slice) {
    struct asking *asking = &call->asking;
    asking->ends = ends_create(asking->ends_key, asking->served->ceiling.largest_k, slice->scratch,
                               MEMORY_BUFFER);
    if (asking->ends)
        stats_count(&call->request->service->stats, COUNTER_CACHE_EVICTIONS,
                    ends_cache_add(&call->request->catalog->cache, asking->ends));
    return asking->ends != NULL;
}

bool asking_with_ends(struct call *call, bool optional, call_step *next) {
    enum { ROAD_NS = 20 };
    struct asking *asking = &call->asking;
    const struct served_graph *served = asking->served;
    bool has_any = call->parameters[PARAMETER_FROM] || call->parameters[PARAMETER_TO] ||
                   served->graph.has_default_ends;
    if (asking->question->ends == ENDS_NONE || (optional && !has_any))
        return next(call);
    struct ends_key key = {.router = asking->router, .kind = asking->question->ends};
    if (!read_end(call, PARAMETER_FROM, &key.nodes.from) ||
        !read_end(call, PARAMETER_TO, &key.nodes.to))
        return false;
    key.lacks_roads = key.kind == ENDS_CLOSURE && !asking->explained;
    asking->ends_key = key;
    asking->ends = ends_match(served->default_ends, key)
                       ? ends_retain(served->default_ends)
                       : ends_cache_find(&call->request->catalog->cache, key);
    stats_count(&call->request->service->stats,
                asking->ends ? COUNTER_CACHE_HITS : COUNTER_CACHE_MISSES, 1);
    if (asking->ends)
        return next(call);
    int64_t cost =
        2 * router_costs(asking->router).sweep + ROAD_NS * (int64_t)served->graph.roads.count;
    return call_stage(call, (struct stage){1, cost, build_ends, next});
}
