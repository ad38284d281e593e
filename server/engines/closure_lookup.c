#include "server/engines/closure.h"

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
