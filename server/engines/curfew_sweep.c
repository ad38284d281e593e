#include "server/engines/curfew_sweep.h"

#include "server/base/macros.h"
#include "server/base/memory.h"
#include "server/base/sort.h"

#define NO_EVENT INT64_C(-1)

/* Which node is due next, as a tournament: slot 1 holds the winner, and the leaves start at
 * `leaves`. A node that waits for an arc has the departure at which that arc becomes usable. One
 * whose duration just fell has INT64_MAX less that duration, and so goes first, nearest first. */
struct agenda {
    size_t leaves;
    int64_t keys[2 * CURFEW_SWEEP_NODES_MAX];
    uint32_t nodes[2 * CURFEW_SWEEP_NODES_MAX];
};

static void agenda_init(struct agenda *agenda, uint32_t node_count) {
    agenda->leaves = node_count;
    for (size_t slot = 0; slot < 2 * agenda->leaves; slot++) {
        agenda->keys[slot] = NO_EVENT;
        agenda->nodes[slot] = 0;
    }
}

static void agenda_set(struct agenda *agenda, uint32_t node, int64_t key) {
    size_t slot = agenda->leaves + node;
    for (; slot > 1; slot /= 2) {
        agenda->keys[slot] = key;
        agenda->nodes[slot] = node;
        int64_t rival = agenda->keys[slot ^ 1];
        node ^= (node ^ agenda->nodes[slot ^ 1]) & -(uint32_t)(rival > key);
        key = MAX(key, rival);
    }
    agenda->keys[slot] = key;
    agenda->nodes[slot] = node;
}

static size_t gather_legs(const struct graph *graph, struct keyed *legs) {
    size_t count = 0;
    for (uint32_t leg = 0; leg < 2 * graph->roads.count; leg++) {
        int64_t last_entry =
            road_closes(graph, leg_road(leg)) - leg_weight(graph, COLUMN_TIME, leg);
        if (leg_exists(graph, leg) && last_entry >= 0)
            legs[count++] = (struct keyed){last_entry, leg};
    }
    return count;
}

bool timed_arcs_init(struct timed_arcs *arcs, const struct graph *graph) {
    size_t room = 2 * (size_t)graph->roads.count;
    *arcs = (struct timed_arcs){
        .node_count = graph->nodes.count,
        .first = memory_zeroed(MEMORY_GRAPH, (size_t)graph->nodes.count + 1, sizeof *arcs->first),
        .list = memory_alloc(MEMORY_GRAPH, room, sizeof *arcs->list),
    };
    struct keyed *legs = memory_alloc(MEMORY_GRAPH, room, 2 * sizeof *legs);
    bool allocated = arcs->first && arcs->list && legs;
    if (allocated) {
        size_t count = gather_legs(graph, legs);
        sort_keyed(legs, legs + count, count);
        for (size_t i = 0; i < count; i++)
            arcs->first[leg_tail(graph, legs[i].item)]++;
        for (uint32_t node = 0; node < arcs->node_count; node++)
            arcs->first[node + 1] += arcs->first[node];
        for (size_t i = 0; i < count; i++) {
            uint32_t leg = legs[i].item;
            arcs->list[--arcs->first[leg_tail(graph, leg)]] = (struct timed_arc){
                legs[i].key, leg_weight(graph, COLUMN_TIME, leg), leg_head(graph, leg)};
        }
    }
    memory_free(legs);
    return allocated;
}

void timed_arcs_finish(struct timed_arcs *arcs) {
    memory_free(arcs->first);
    memory_free(arcs->list);
    *arcs = (struct timed_arcs){0};
}

bool curfew_log_add(struct curfew_log *log, uint32_t *last_record, struct curfew_record record) {
    uint32_t last = last_record[record.node];
    if (last > 0 && log->records[last - 1].latest == record.latest) {
        log->records[last - 1] = record;
        return true;
    }
    if (log->count == log->room) {
        size_t room = MAX(2 * log->room, (size_t)64);
        struct curfew_record *records =
            memory_resize(MEMORY_INDEX, log->records, room, sizeof *records);
        if (!records)
            return false;
        *log = (struct curfew_log){records, log->count, room};
    }
    log->records[log->count++] = record;
    last_record[record.node] = (uint32_t)log->count;
    return true;
}

/* Takes every arc that is open and saves time, and stops at the first that would save time but is
 * not open yet. An arc that saves none is passed for good, until the tail's own duration falls. */
static const struct timed_arc *relax(const struct timed_arc *arc, const struct timed_arc *end,
                                     int64_t departure, int64_t so_far, int64_t *durations,
                                     struct agenda *agenda) {
    for (; arc < end; arc++) {
        int64_t duration = so_far + arc->time;
        if (duration >= durations[arc->head])
            continue;
        if (arc->last_entry < departure + so_far)
            break;
        durations[arc->head] = duration;
        agenda_set(agenda, arc->head, INT64_MAX - duration);
    }
    return arc;
}

enum sweep_outcome curfew_sweep(const struct timed_arcs *arcs, uint32_t source, int64_t day,
                                size_t work_limit, struct curfew_log *log, int64_t *durations) {
    struct agenda agenda;
    const struct timed_arc *waits_at[CURFEW_SWEEP_NODES_MAX] = {0};
    uint32_t last_record[CURFEW_SWEEP_NODES_MAX] = {0};
    agenda_init(&agenda, arcs->node_count);
    for (uint32_t node = 0; node < arcs->node_count; node++)
        durations[node] = DISTANCE_NONE;
    durations[source] = 0;
    agenda_set(&agenda, source, INT64_MAX);
    int64_t departure = day;
    for (size_t work = 0; agenda.keys[1] >= 0;) {
        uint32_t node = agenda.nodes[1];
        int64_t so_far = durations[node];
        const struct timed_arc *end = arcs->list + arcs->first[node + 1];
        if (agenda.keys[1] <= day) {
            departure = agenda.keys[1];
        } else {
            waits_at[node] = arcs->list + arcs->first[node];
            work += (size_t)(end - waits_at[node]) + 1;
            if (work > work_limit)
                return SWEEP_TOO_LONG;
            if (!curfew_log_add(log, last_record, (struct curfew_record){departure, so_far, node}))
                return SWEEP_NO_MEMORY;
        }
        const struct timed_arc *arc = waits_at[node] =
            relax(waits_at[node], end, departure, so_far, durations, &agenda);
        agenda_set(&agenda, node, arc < end ? arc->last_entry - so_far : NO_EVENT);
    }
    return SWEEP_DONE;
}
