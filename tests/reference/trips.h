/* `curfew` by trying every road until nothing changes: slow, and plainly right. It shares no
 * arithmetic with the server. */
#pragma once

#include "server/engines/trip.h"
#include "server/graph/graph.h"

/* When a traveller who is at the leg's tail at `ready` can first be at its head; DISTANCE_NONE if
 * never. Moments count from some midnight, and may be negative. */
int64_t reference_crossing(const struct graph *graph, uint32_t leg, int64_t ready);

/* The time from the departure `trip.time`, which may lie on any day, to the earliest arrival;
 * DISTANCE_NONE where there is no route. */
int64_t reference_trip(const struct graph *graph, struct trip trip);

/* Whether leaving `duration` before the arrival `trip.time` is in time, and any later is not. */
bool reference_is_latest_departure(const struct graph *graph, struct trip trip, int64_t duration);
