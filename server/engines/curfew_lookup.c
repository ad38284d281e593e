#include "server/base/macros.h"
#include "server/engines/curfew_tables.h"

/* Each query's run of pieces, and then its piece. */
struct runs {
    uint32_t pieces[ENGINE_BATCH];
    uint32_t lengths[ENGINE_BATCH];
};

static const uint32_t *first_of(const struct curfew_tables *tables, struct node_pair pair) {
    return tables->first + pair.from * tables->node_count + pair.to;
}

static void after_departures(const struct curfew_tables *tables, struct runs *runs,
                             const int64_t *departures, size_t count, int64_t *durations) {
    search_last_in_runs(tables->starts, runs->lengths, departures, count, runs->pieces);
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(&tables->arrivals[runs->pieces[i]]);
    for (size_t i = 0; i < count; i++) {
        int64_t arrival = tables->arrivals[runs->pieces[i]];
        int64_t into_piece = departures[i] - tables->starts[runs->pieces[i]];
        int64_t duration =
            arrival - departures[i] + (into_piece & -(int64_t)(arrival < tables->day));
        durations[i] = duration | -(int64_t)(arrival == DISTANCE_NONE);
    }
}

/* Arrivals rise with departures, so the same pieces are searched by arrival, on the last day from
 * which the trip can be made in time. */
static void before_arrivals(const struct curfew_tables *tables, struct runs *runs,
                            const struct node_pair *pairs, const int64_t *arrivals, size_t count,
                            int64_t *durations) {
    int64_t day = tables->day;
    int64_t *deadlines = durations;
    for (size_t i = 0; i < count; i++) {
        int64_t late = tables->arrivals[runs->pieces[i]] - arrivals[i];
        deadlines[i] = arrivals[i] + (late + day - 1) / day * day;
    }
    search_last_in_runs(tables->arrivals, runs->lengths, deadlines, count, runs->pieces);
    for (size_t i = 0; i < count; i++) {
        uint32_t piece = runs->pieces[i];
        int64_t arrival = tables->arrivals[piece];
        bool is_last = piece + 1 == first_of(tables, pairs[i])[1];
        int64_t departure = is_last ? day : tables->starts[piece + 1] - 1;
        if (arrival < day)
            departure = MIN(departure, tables->starts[piece] + deadlines[i] - arrival);
        durations[i] = arrival == DISTANCE_NONE ? ANSWER_NONE : deadlines[i] - departure;
    }
}

void curfew_tables_answer(const struct curfew_tables *tables, enum trip_given given,
                          const struct node_pair *pairs, const int64_t *times, size_t count,
                          int64_t *durations) {
    struct runs runs;
    for (size_t i = 0; i < count; i++) {
        const uint32_t *first = first_of(tables, pairs[i]);
        runs.pieces[i] = first[0];
        runs.lengths[i] = first[1] - first[0];
    }
    if (given == GIVEN_DEPARTURE)
        after_departures(tables, &runs, times, count, durations);
    else
        before_arrivals(tables, &runs, pairs, times, count, durations);
}
