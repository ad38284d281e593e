/* Why no answer overflows. A graph is served only if each of its columns passes here.
 *
 * For a weight, let W be the largest on any road, and D the lesser of the sum over all roads and
 * (nodes - 1) × W, taking a road's dearer direction. No simple path weighs more than D.
 *
 *   length, time, heat   2D + W < DISTANCE_NONE. That covers the best walk through a given road,
 *                        which is two simple paths and the road, and also the length and time of
 *                        such a walk when another weight chose it.
 *   time                 D + (min(nodes - 1, roads with a window) + 2) × day + W < DISTANCE_NONE.
 *                        A trip starts within one day and waits less than a day at each window,
 *                        and a search looks one wait and one road beyond it.
 *   closure_cost         The sum over all roads is below 2^63.
 *
 * Upgrades only lower a time, and never to 0, so k × gain is below W. */
#pragma once

#include "server/graph/graph.h"

/* One pass over the column. True for one that is absent or has no rule. */
bool bounds_hold(const struct graph *graph, enum column column);
