/* `ping` and `stats`. */
#include "server/rpc/methods.h"

bool ping_start(struct call *call) {
    buffer_append_text(call_reply(call), "\"pong\"");
    return true;
}

static void add_microseconds(cJSON *object, const char *name, uint64_t nanoseconds) {
    document_add_number(object, name, (int64_t)(nanoseconds / 100), 1);
}

static void add_method(cJSON *all, struct stats *stats, size_t method) {
    struct method_stats copy;
    stats_copy_method(stats, method, &copy);
    const struct histogram *latency = &copy.latency_ns;
    cJSON *entry = cJSON_AddObjectToObject(all, methods[method].name);
    document_add_count(entry, "requests", latency->count);
    document_add_count(entry, "queries", copy.queries);
    document_add_count(entry, "errors", copy.errors);
    document_add_count(entry, "time_us", latency->sum / NS_PER_US);
    cJSON *percentiles = cJSON_AddObjectToObject(entry, "latency_us");
    add_microseconds(percentiles, "p50", histogram_percentile(latency, 500));
    add_microseconds(percentiles, "p99", histogram_percentile(latency, 990));
    add_microseconds(percentiles, "p999", histogram_percentile(latency, 999));
    add_microseconds(percentiles, "max", latency->max);
}

static void add_gauges(cJSON *result, struct service *service, struct catalog *catalog) {
    cJSON *gauges = cJSON_AddObjectToObject(result, "gauges");
    document_add_count(gauges, "connections", service->connections);
    document_add_count(gauges, "graph_bytes", memory_used(MEMORY_GRAPH));
    document_add_count(gauges, "index_bytes", memory_used(MEMORY_INDEX));
    document_add_count(gauges, "buffer_bytes", memory_used(MEMORY_BUFFER));
    document_add_count(gauges, "cache_bytes", ends_cache_bytes(&catalog->cache));
    document_add_count(gauges, "budget_bytes", memory_budget());
}

bool stats_start(struct call *call) {
    struct service *service = call->request->service;
    struct reload_state reload;
    catalog_release(service_catalog(service, &reload));
    cJSON *result = document_begin();
    document_add_number(result, "uptime_seconds",
                        (clock_now_ns() - service->start_ns) / NS_PER_SECOND, 0);
    document_add_count(result, "generation", reload.generation);
    add_gauges(result, service, call->request->catalog);
    cJSON *counters = cJSON_AddObjectToObject(result, "counters");
    for (enum counter counter = 0; counter < COUNTER_COUNT; counter++)
        document_add_count(counters, counter_name(counter), service->stats.counters[counter]);
    cJSON *all = cJSON_AddObjectToObject(result, "methods");
    for (size_t method = 0; method < method_count; method++)
        add_method(all, &service->stats, method);
    return document_write(result, call_reply(call)) || call_lacks_memory(call, 0);
}
