/* The questions, answered the textbook way. */
#pragma once

#include "tests/bench/roads.h"

#define NO_ROUTE INT64_MAX

/* Dijkstra's search on one weight for each road. The roads and weights must outlive it. */
struct search;
enum search_kind { SEARCH_FORWARD, SEARCH_BACKWARD, SEARCH_WITH_WINDOWS };
struct search *search_create(const struct roads *roads, const int64_t *weights,
                             enum search_kind kind);
void search_destroy(struct search *search);

/* When each node is reached by leaving `origin` at `start`. Valid until the next run. */
const int64_t *search_run(struct search *search, uint32_t origin, int64_t start);

/* How long that trip takes to `goal`, or NO_ROUTE. */
int64_t search_trip(struct search *search, uint32_t origin, uint32_t goal, int64_t start);

/* For each one-way road, the best walk between two ends that uses it, or NO_ROUTE. The caller
 * frees it. The two functions below take it as `walks`, and look at every road. */
int64_t *plain_walks(const struct roads *roads, enum field weight, uint32_t from, uint32_t to);
int64_t plain_closure(const struct roads *roads, const int64_t *walks, int64_t limit);
int64_t plain_upgrade(const struct roads *roads, const int64_t *walks, int64_t upgrades);

/* Each road's length times its temperature. The caller frees it. */
int64_t *plain_heats(const struct roads *roads);
