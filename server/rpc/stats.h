/* What the daemon has done since it started. Safe on any thread; nothing allocates. */
#pragma once

#include "protocol/histogram.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

enum counter {
    COUNTER_CONNECTIONS,
    COUNTER_REQUESTS,
    COUNTER_QUERIES,
    COUNTER_REQUEST_ERRORS,
    COUNTER_QUERY_ERRORS,
    COUNTER_RECEIVED_BYTES,
    COUNTER_SENT_BYTES,
    COUNTER_OVER_MAX_REQUEST,
    COUNTER_OVER_MAX_ANSWERS,
    COUNTER_OVER_MAX_CONNECTIONS,
    COUNTER_OVER_MAX_DEPTH,
    COUNTER_OVER_MEMORY,
    COUNTER_OVER_TIMEOUT,
    COUNTER_OUT_OF_DESCRIPTORS,
    COUNTER_CANCELLED,
    COUNTER_CACHE_HITS,
    COUNTER_CACHE_MISSES,
    COUNTER_CACHE_EVICTIONS,
    COUNTER_RELOADS,
    COUNTER_RELOADS_FAILED,
    COUNTER_COUNT,
};

enum { STATS_METHODS_MAX = 16 };

struct method_stats {
    uint64_t queries;
    uint64_t errors; /* requests that failed as a whole */
    struct histogram latency_ns;
};

/* Zeroed stats are ready for use. */
struct stats {
    _Atomic uint64_t counters[COUNTER_COUNT];
    pthread_mutex_t lock;
    struct method_stats methods[STATS_METHODS_MAX]; /* by position in the method table */
};

/* As `stats` spells it. */
const char *counter_name(enum counter counter);

static inline void stats_count(struct stats *stats, enum counter counter, uint64_t amount) {
    atomic_fetch_add_explicit(&stats->counters[counter], amount, memory_order_relaxed);
}

void stats_record(struct stats *stats, size_t method, uint64_t queries, bool failed,
                  int64_t latency_ns);
void stats_copy_method(struct stats *stats, size_t method, struct method_stats *copy);
