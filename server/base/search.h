/* Binary search for many values at once. The searches go in step and never branch on a key, so
 * their cache misses overlap. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* The most values that one call takes. */
enum { SEARCH_BATCH = 256 };

/* For each value, the position of the last of the rising `keys` that does not pass it; 0 if all
 * do. There is at least one key. */
void search_last(const int64_t *keys, size_t key_count, const int64_t *values, size_t count,
                 uint32_t *positions);

/* The same where each value has a run of keys to itself: `positions` come in as the runs' starts,
 * and `lengths`, each at least 1, are used up. */
void search_last_in_runs(const int64_t *keys, uint32_t *lengths, const int64_t *values,
                         size_t count, uint32_t *positions);
