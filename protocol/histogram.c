#include "protocol/histogram.h"

enum { STEPS = 1 << HISTOGRAM_PRECISION_BITS };

static uint64_t bucket_of(uint64_t value) {
    int shift = 63 - __builtin_clzll(value | STEPS) - HISTOGRAM_PRECISION_BITS;
    return (uint64_t)shift * STEPS + (value >> shift);
}

static uint64_t highest_in(uint64_t bucket) {
    uint64_t shift = bucket < STEPS ? 0 : bucket / STEPS - 1;
    return ((bucket - shift * STEPS + 1) << shift) - 1;
}

void histogram_add(struct histogram *histogram, uint64_t value) {
    histogram->count++;
    histogram->sum += value;
    histogram->buckets[bucket_of(value)]++;
    if (value > histogram->max)
        histogram->max = value;
}

uint64_t histogram_percentile(const struct histogram *histogram, unsigned per_thousand) {
    uint64_t wanted = (histogram->count * per_thousand + 999) / 1000;
    uint64_t bucket = 0;
    for (uint64_t seen = histogram->buckets[0]; seen < wanted;)
        seen += histogram->buckets[++bucket];
    return highest_in(bucket) < histogram->max ? highest_in(bucket) : histogram->max;
}
