/* Latency percentiles in constant memory. A zeroed histogram is empty. It has no lock. */
#pragma once

#include <stdint.h>

/* Each doubling is cut into 32 buckets, so a percentile is at most 1/32 too high. */
enum { HISTOGRAM_PRECISION_BITS = 5, HISTOGRAM_BUCKETS = 64 << HISTOGRAM_PRECISION_BITS };

struct histogram {
    uint64_t count;
    uint64_t sum;
    uint64_t max;
    uint64_t buckets[HISTOGRAM_BUCKETS];
};

void histogram_add(struct histogram *histogram, uint64_t value);

/* A value that `per_thousand` of those added do not pass; 0 when empty. */
uint64_t histogram_percentile(const struct histogram *histogram, unsigned per_thousand);
