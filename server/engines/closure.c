#include "server/engines/closure.h"

#include "server/base/memory.h"
#include "server/base/sort.h"

enum { PREFETCH_AHEAD = 16 };

static size_t gather_roads(const struct walks *walks, struct keyed *roads) {
    size_t count = 0;
    for (uint32_t road = 0; road < walks->graph->roads.count; road++) {
        uint32_t leg;
        uint64_t length = walks_through(walks, road, &leg);
        roads[count] = (struct keyed){(int64_t)length, leg};
        count += length < DISTANCE_NONE;
    }
    return count;
}

static struct closure *allocate(size_t road_count, size_t step_room) {
    size_t numbers = 2 * (step_room + 1) + road_count + 1;
    struct closure *closure = memory_alloc(
        MEMORY_GRAPH, sizeof *closure + numbers * sizeof(int64_t) + road_count * sizeof(uint32_t),
        1);
    if (!closure)
        return NULL;
    *closure = (struct closure){.road_count = road_count, .limits = (int64_t *)(closure + 1)};
    closure->totals = closure->limits + step_room + 1;
    closure->lengths = closure->totals + step_room + 1;
    closure->legs = (uint32_t *)(closure->lengths + road_count + 1);
    closure->limits[0] = closure->lengths[0] = ANSWER_NONE;
    closure->totals[0] = 0;
    return closure;
}

/* The readers refuse costs whose sum passes 63 bits. */
static void add_up(struct closure *closure, const struct keyed *sorted, const int64_t *costs) {
    size_t step = 0;
    int64_t limit = ANSWER_NONE;
    int64_t total = 0;
    for (size_t i = 0, count = closure->road_count; i < count; i++) {
        if (i + PREFETCH_AHEAD < count)
            __builtin_prefetch(costs + leg_road(sorted[i + PREFETCH_AHEAD].item));
        closure->lengths[i + 1] = sorted[i].key;
        closure->legs[i] = sorted[i].item;
        int64_t cost = costs[leg_road(sorted[i].item)];
        if (cost == 0)
            continue;
        step += sorted[i].key != limit;
        closure->limits[step] = limit = sorted[i].key;
        closure->totals[step] = total += cost;
    }
    closure->step_count = step;
}

struct closure *closure_create(const struct walks *walks) {
    size_t room = walks->graph->roads.count;
    struct keyed *roads = memory_alloc(MEMORY_GRAPH, room, 2 * sizeof *roads);
    if (!roads)
        return NULL;
    size_t count = gather_roads(walks, roads);
    sort_keyed(roads, roads + count, count);
    size_t distinct = count > 0;
    for (size_t i = 1; i < count; i++)
        distinct += roads[i].key != roads[i - 1].key;
    struct closure *closure = allocate(count, distinct);
    if (closure)
        add_up(closure, roads, walks->graph->values[COLUMN_CLOSURE_COST]);
    memory_free(roads);
    return closure;
}

static void look_up(const struct closure *closure, const int64_t *keys, const int64_t *results,
                    const int64_t *values, size_t count, int64_t *answers) {
    uint32_t steps[ENGINE_BATCH];
    search_last(keys, closure->step_count + 1, values, count, steps);
    for (size_t i = 0; i < count; i++)
        answers[i] = results[steps[i]];
}

void closure_costs(const struct closure *closure, const int64_t *limits, size_t count,
                   int64_t *costs) {
    look_up(closure, closure->limits, closure->totals, limits, count, costs);
}

void closure_reaches(const struct closure *closure, const int64_t *budgets, size_t count,
                     int64_t *limits) {
    look_up(closure, closure->totals, closure->limits, budgets, count, limits);
}

size_t closure_closed_count(const struct closure *closure, int64_t limit) {
    uint32_t count;
    search_last(closure->lengths, closure->road_count + 1, &limit, 1, &count);
    return count;
}
