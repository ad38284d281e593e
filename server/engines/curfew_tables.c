#include "server/engines/curfew_tables.h"

#include "server/base/macros.h"
#include "server/base/memory.h"
#include "server/base/parallel.h"
#include "server/engines/curfew_sweep.h"

#include <stdatomic.h>

/* About two seconds of one core. It also keeps the count of pieces inside 32 bits. */
#define WORK_LIMIT (UINT64_C(1) << 31)

struct source {
    struct curfew_log log; /* the same day's records, then those of trips that wait overnight */
    size_t same_day_count;
};

struct build {
    struct curfew_tables *tables;
    struct timed_arcs arcs;
    struct source *sources;
    int64_t *same_day;  /* by pair: the duration from time 0, within the day */
    int64_t *from_dawn; /* by pair: the same over any number of days */
    _Atomic enum sweep_outcome outcome;
};

static size_t row_of(const struct build *build, size_t source) {
    return source * build->tables->node_count;
}

static void sweep_source(void *context, size_t index, size_t thread) {
    (void)thread;
    struct build *build = context;
    struct source *source = &build->sources[index];
    if (build->outcome != SWEEP_DONE)
        return;
    /* On the stack, since neighbouring rows and logs share cache lines with another thread's. */
    struct curfew_log log = {0};
    int64_t durations[CURFEW_SWEEP_NODES_MAX];
    enum sweep_outcome outcome = curfew_sweep(&build->arcs, (uint32_t)index, build->tables->day,
                                              WORK_LIMIT / build->arcs.node_count, &log, durations);
    *source = (struct source){log, log.count};
    for (uint32_t node = 0; node < build->arcs.node_count; node++)
        build->same_day[row_of(build, index) + node] = durations[node];
    if (outcome != SWEEP_DONE)
        build->outcome = outcome;
}

/* A node first reached on one day is left at dawn on the next, so days are the levels of a
 * breadth-first search. */
static void join_days(void *context, size_t source, size_t thread) {
    (void)thread;
    struct build *build = context;
    uint32_t node_count = build->tables->node_count;
    int64_t *arrivals = build->from_dawn + row_of(build, source);
    uint32_t queue[CURFEW_SWEEP_NODES_MAX] = {(uint32_t)source};
    for (uint32_t node = 0; node < node_count; node++)
        arrivals[node] = node == source ? 0 : DISTANCE_NONE;
    for (size_t next = 0, end = 1; next < end; next++) {
        int64_t day = build->tables->day;
        int64_t dawn = next == 0 ? 0 : (arrivals[queue[next]] / day + 1) * day;
        const int64_t *onward = build->same_day + row_of(build, queue[next]);
        for (uint32_t node = 0; node < node_count; node++) {
            if (dawn + onward[node] >= arrivals[node])
                continue;
            if (arrivals[node] == DISTANCE_NONE)
                queue[end++] = node;
            arrivals[node] = dawn + onward[node];
        }
    }
}

/* Each node that a departure reaches is a place to spend the night, for the nodes that it does
 * not reach. The first, the source itself, also gives each unreachable node its one piece. */
static bool log_overnight(const struct build *build, struct source *source) {
    uint32_t node_count = build->tables->node_count;
    int64_t reached_by[CURFEW_SWEEP_NODES_MAX];
    int64_t best[CURFEW_SWEEP_NODES_MAX];
    uint32_t last_record[CURFEW_SWEEP_NODES_MAX] = {0};
    for (uint32_t node = 0; node < node_count; node++) {
        reached_by[node] = -1;
        best[node] = INT64_MAX;
    }
    for (size_t i = source->same_day_count; i-- > 0;)
        reached_by[source->log.records[i].node] = source->log.records[i].latest;
    for (size_t i = 0; i < source->same_day_count; i++) {
        struct curfew_record stop = source->log.records[i];
        if (stop.latest != reached_by[stop.node])
            continue;
        const int64_t *onward = build->from_dawn + row_of(build, stop.node);
        for (uint32_t node = 0; node < node_count; node++) {
            int64_t arrival = MIN(build->tables->day + onward[node], DISTANCE_NONE);
            if (arrival >= best[node] || stop.latest <= reached_by[node])
                continue;
            best[node] = arrival;
            struct curfew_record record = {stop.latest, arrival, node};
            if (!curfew_log_add(&source->log, last_record, record))
                return false;
        }
    }
    return true;
}

static void count_pieces(void *context, size_t index, size_t thread) {
    (void)thread;
    struct build *build = context;
    struct source source = build->sources[index];
    if (!log_overnight(build, &source))
        build->outcome = SWEEP_NO_MEMORY;
    build->sources[index] = source;
    uint32_t *counts = build->tables->first + row_of(build, index) + 1;
    for (size_t i = 0; i < source.log.count; i++)
        counts[source.log.records[i].node]++;
}

/* Read backwards, the same day's records and then the overnight ones give each node's pieces by
 * rising departure. */
static void place_pieces(void *context, size_t index, size_t thread) {
    (void)thread;
    struct build *build = context;
    struct curfew_tables *tables = build->tables;
    const struct source *source = &build->sources[index];
    uint32_t next[CURFEW_SWEEP_NODES_MAX] = {0};
    int64_t start[CURFEW_SWEEP_NODES_MAX] = {0};
    for (uint32_t node = 0; node < tables->node_count; node++)
        next[node] = tables->first[row_of(build, index) + node];
    for (size_t done = 0; done < source->log.count; done++) {
        bool same_day = done < source->same_day_count;
        size_t i = source->same_day_count - 1 - done + (same_day ? 0 : source->log.count);
        struct curfew_record record = source->log.records[i];
        uint32_t piece = next[record.node]++;
        tables->starts[piece] = start[record.node];
        tables->arrivals[piece] = record.value + (same_day ? start[record.node] : 0);
        start[record.node] = record.latest + 1;
    }
}

static void run_unless_failed(struct build *build, parallel_task *task) {
    size_t node_count = build->tables->node_count;
    if (build->outcome == SWEEP_DONE)
        parallel_for_items(node_count * node_count * node_count, node_count, task, build);
}

static void fill(struct build *build) {
    struct curfew_tables *tables = build->tables;
    size_t pair_count = row_of(build, tables->node_count);
    run_unless_failed(build, sweep_source);
    run_unless_failed(build, join_days);
    run_unless_failed(build, count_pieces);
    if (build->outcome != SWEEP_DONE)
        return;
    for (size_t pair = 0; pair < pair_count; pair++)
        tables->first[pair + 1] += tables->first[pair];
    tables->starts = memory_alloc(MEMORY_INDEX, tables->first[pair_count], 2 * sizeof(int64_t));
    if (tables->starts)
        tables->arrivals = tables->starts + tables->first[pair_count];
    else
        build->outcome = SWEEP_NO_MEMORY;
    run_unless_failed(build, place_pieces);
}

static const char *why_unfit(const struct graph *graph) {
    if (graph->nodes.count > CURFEW_SWEEP_NODES_MAX)
        return "the graph has more than 512 nodes";
    for (uint32_t road = 0; road < graph->roads.count; road++)
        if (road_opens(graph, road) != 0 || road_closes(graph, road) == graph->day)
            return "not every road opens at 0 and closes before midnight";
    return NULL;
}

const char curfew_tables_no_memory[] = "they do not fit in --memory";

const char *curfew_tables_init(struct curfew_tables *tables, const struct graph *graph) {
    *tables = (struct curfew_tables){0};
    const char *unfit = why_unfit(graph);
    if (unfit)
        return unfit;
    uint32_t node_count = graph->nodes.count;
    size_t pair_count = (size_t)node_count * node_count;
    *tables = (struct curfew_tables){
        .node_count = node_count,
        .day = graph->day,
        .first = memory_zeroed(MEMORY_INDEX, pair_count + 1, sizeof *tables->first),
    };
    struct build build = {
        .tables = tables,
        .sources = memory_zeroed(MEMORY_GRAPH, node_count, sizeof *build.sources),
        .same_day = memory_alloc(MEMORY_GRAPH, pair_count, sizeof *build.same_day),
        .from_dawn = memory_alloc(MEMORY_GRAPH, pair_count, sizeof *build.from_dawn),
    };
    if (timed_arcs_init(&build.arcs, graph) && tables->first && build.sources && build.same_day &&
        build.from_dawn)
        fill(&build);
    else
        build.outcome = SWEEP_NO_MEMORY;
    for (uint32_t node = 0; build.sources && node < node_count; node++)
        memory_free(build.sources[node].log.records);
    memory_free(build.sources);
    memory_free(build.same_day);
    memory_free(build.from_dawn);
    timed_arcs_finish(&build.arcs);
    if (build.outcome == SWEEP_DONE)
        return NULL;
    curfew_tables_finish(tables);
    return build.outcome == SWEEP_TOO_LONG ? "they would take too long to build"
                                           : curfew_tables_no_memory;
}

void curfew_tables_finish(struct curfew_tables *tables) {
    memory_free(tables->first);
    memory_free(tables->starts);
    *tables = (struct curfew_tables){0};
}

size_t curfew_tables_bytes(const struct curfew_tables *tables) {
    return memory_size(tables->first) + memory_size(tables->starts);
}
