#include "server/rpc/stats.h"

const char *counter_name(enum counter counter) {
    static const char *const names[COUNTER_COUNT] = {
        [COUNTER_CONNECTIONS] = "connections_accepted",
        [COUNTER_REQUESTS] = "requests",
        [COUNTER_QUERIES] = "queries",
        [COUNTER_REQUEST_ERRORS] = "request_errors",
        [COUNTER_QUERY_ERRORS] = "query_errors",
        [COUNTER_RECEIVED_BYTES] = "received_bytes",
        [COUNTER_SENT_BYTES] = "sent_bytes",
        [COUNTER_OVER_MAX_REQUEST] = "over_max_request",
        [COUNTER_OVER_MAX_ANSWERS] = "over_max_answers",
        [COUNTER_OVER_MAX_CONNECTIONS] = "over_max_connections",
        [COUNTER_OVER_MAX_DEPTH] = "over_max_depth",
        [COUNTER_OVER_MEMORY] = "over_memory",
        [COUNTER_OVER_TIMEOUT] = "over_timeout",
        [COUNTER_OUT_OF_DESCRIPTORS] = "out_of_descriptors",
        [COUNTER_CANCELLED] = "cancelled",
        [COUNTER_CACHE_HITS] = "cache_hits",
        [COUNTER_CACHE_MISSES] = "cache_misses",
        [COUNTER_CACHE_EVICTIONS] = "cache_evictions",
        [COUNTER_RELOADS] = "reloads",
        [COUNTER_RELOADS_FAILED] = "reloads_failed",
    };
    return names[counter];
}

void stats_record(struct stats *stats, size_t method, uint64_t queries, bool failed,
                  int64_t latency_ns) {
    stats_count(stats, COUNTER_QUERIES, queries);
    pthread_mutex_lock(&stats->lock);
    stats->methods[method].queries += queries;
    stats->methods[method].errors += failed;
    histogram_add(&stats->methods[method].latency_ns, (uint64_t)latency_ns);
    pthread_mutex_unlock(&stats->lock);
}

void stats_copy_method(struct stats *stats, size_t method, struct method_stats *copy) {
    pthread_mutex_lock(&stats->lock);
    *copy = stats->methods[method];
    pthread_mutex_unlock(&stats->lock);
}
