/* Building a closure. The roads are dealt into buckets by the top bits of their walks, straight
 * into the result, and each bucket is then sorted in the cache: fresh memory, more than comparing,
 * is what a city's worth of roads costs. */
#include "server/engines/closure.h"

#include "server/base/macros.h"
#include "server/base/memory.h"
#include "server/base/parallel.h"
#include "server/base/sort.h"

#include <stdatomic.h>
#include <string.h>

enum { BUCKETS_MAX = 1024, ROADS_PER_BUCKET = 256, BUCKETS_PER_TASK = 32, PARTS_MAX = 8 };

/* In place of a key, which is twice the walk's excess over the shortest, plus its direction. */
#define NO_WALK INT64_C(-1)

/* A run of roads for one thread. */
struct part {
    uint32_t first;
    uint32_t end;
    int64_t highest_key;
    uint32_t next[BUCKETS_MAX]; /* its count in each bucket, and then where its next road goes */
};

/* What a task's buckets add; and then what all before them do. */
struct tally {
    size_t steps;
    int64_t cost;
};

struct build {
    const struct walks *walks;
    int64_t *keys;  /* by road */
    int64_t *costs; /* in sorted order, in the same memory once the keys are dealt */
    struct part parts[PARTS_MAX];
    size_t part_count;
    int shift;
    size_t bucket_count;
    uint32_t starts[BUCKETS_MAX + 1];
    struct tally tallies[BUCKETS_MAX / BUCKETS_PER_TASK];
    struct closure *sorted;  /* has the roads */
    struct closure *stepped; /* has the steps; it is the same block where the roads are kept */
    atomic_bool out_of_memory;
};

static void find_keys(void *context, size_t index, size_t thread) {
    (void)thread;
    struct build *build = context;
    struct part *part = &build->parts[index];
    uint64_t shortest = (uint64_t)walks_shortest(build->walks);
    int64_t highest = 0;
    for (uint32_t road = part->first, end = part->end; road < end; road++) {
        uint32_t leg;
        uint64_t length = walks_through(build->walks, road, &leg);
        int64_t key =
            (int64_t)(2 * (length - shortest) + leg % 2) | -(int64_t)(length >= DISTANCE_NONE);
        build->keys[road] = key;
        highest = MAX(highest, key);
    }
    part->highest_key = highest;
}

static void count_buckets(void *context, size_t index, size_t thread) {
    (void)thread;
    struct build *build = context;
    struct part *part = &build->parts[index];
    int shift = build->shift;
    memset(part->next, 0, build->bucket_count * sizeof *part->next);
    for (uint32_t road = part->first, end = part->end; road < end; road++)
        if (build->keys[road] != NO_WALK)
            part->next[build->keys[road] >> shift]++;
}

static void deal_roads(void *context, size_t index, size_t thread) {
    (void)thread;
    struct build *build = context;
    struct part *part = &build->parts[index];
    int shift = build->shift;
    int64_t *lengths = build->sorted->lengths + 1;
    uint32_t *legs = build->sorted->legs;
    for (uint32_t road = part->first, end = part->end; road < end; road++) {
        int64_t key = build->keys[road];
        if (key == NO_WALK)
            continue;
        uint32_t place = part->next[key >> shift]++;
        lengths[place] = key / 2;
        legs[place] = leg_of(road, (enum direction)(key % 2));
    }
}

static void sort_bucket(const struct build *build, size_t bucket, struct keyed *entries,
                        struct tally *tally) {
    const int64_t *costs = build->walks->graph->values[COLUMN_CLOSURE_COST];
    int64_t shortest = walks_shortest(build->walks);
    size_t start = build->starts[bucket];
    size_t count = build->starts[bucket + 1] - start;
    int64_t *lengths = build->sorted->lengths + 1 + start;
    uint32_t *legs = build->sorted->legs + start;
    for (size_t i = 0; i < count; i++) {
        entries[i] = (struct keyed){lengths[i], legs[i]};
        __builtin_prefetch(costs + leg_road(legs[i]));
    }
    sort_keyed(entries, entries + count, count);
    int64_t last_step = -1;
    for (size_t i = 0; i < count; i++) {
        int64_t cost = build->costs[start + i] = costs[leg_road(entries[i].item)];
        lengths[i] = shortest + entries[i].key;
        legs[i] = entries[i].item;
        tally->cost += cost;
        tally->steps += cost > 0 && entries[i].key != last_step;
        last_step = cost > 0 ? entries[i].key : last_step;
    }
}

static void sort_buckets(void *context, size_t task, size_t thread) {
    (void)thread;
    struct build *build = context;
    size_t first = task * BUCKETS_PER_TASK;
    size_t end = MIN(first + BUCKETS_PER_TASK, build->bucket_count);
    size_t fullest = 0;
    for (size_t bucket = first; bucket < end; bucket++)
        fullest = MAX(fullest, build->starts[bucket + 1] - build->starts[bucket]);
    struct keyed *entries = memory_alloc(MEMORY_GRAPH, fullest, 2 * sizeof *entries);
    if (!entries)
        build->out_of_memory = true;
    struct tally tally = {0};
    for (size_t bucket = first; entries && bucket < end; bucket++)
        sort_bucket(build, bucket, entries, &tally);
    build->tallies[task] = tally;
    memory_free(entries);
}

static void run(struct build *build, size_t count, parallel_task *task) {
    parallel_for_items(build->walks->graph->roads.count / 4, count, task, build);
}

/* Returns the count of roads on any walk. Earlier parts go first, so ties keep the file's order. */
static size_t plan_buckets(struct build *build) {
    uint32_t road_count = build->walks->graph->roads.count;
    build->part_count =
        MIN(MIN(4 * parallel_threads(), (size_t)PARTS_MAX), road_count / ROADS_PER_BUCKET + 1);
    for (size_t i = 0; i < build->part_count; i++) {
        build->parts[i].first = (uint32_t)(road_count * i / build->part_count);
        build->parts[i].end = (uint32_t)(road_count * (i + 1) / build->part_count);
    }
    run(build, build->part_count, find_keys);
    int64_t highest = 0;
    for (size_t i = 0; i < build->part_count; i++)
        highest = MAX(highest, build->parts[i].highest_key);
    int64_t most_buckets = MIN(road_count / ROADS_PER_BUCKET + 1, (uint32_t)BUCKETS_MAX);
    for (build->shift = 1; highest >> build->shift >= most_buckets;)
        build->shift++;
    build->bucket_count = (size_t)(highest >> build->shift) + 1;
    run(build, build->part_count, count_buckets);
    uint32_t place = 0;
    for (size_t bucket = 0; bucket < build->bucket_count; bucket++) {
        build->starts[bucket] = place;
        for (size_t i = 0; i < build->part_count; i++) {
            uint32_t count = build->parts[i].next[bucket];
            build->parts[i].next[bucket] = place;
            place += count;
        }
    }
    return build->starts[build->bucket_count] = place;
}

/* Like realloc. The steps come last, so that a block can be cut to those that there are. */
static struct closure *resize(struct closure *closure, size_t road_count, size_t step_count) {
    size_t leg_room = road_count + road_count % 2;
    size_t numbers = road_count + 1 + 2 * (step_count + 1);
    closure =
        memory_resize(MEMORY_GRAPH, closure,
                      sizeof *closure + numbers * sizeof(int64_t) + leg_room * sizeof(uint32_t), 1);
    if (!closure)
        return NULL;
    *closure = (struct closure){
        .step_count = step_count, .road_count = road_count, .lengths = (int64_t *)(closure + 1)};
    closure->legs = (uint32_t *)(closure->lengths + road_count + 1);
    closure->limits = (int64_t *)(closure->legs + leg_room);
    closure->totals = closure->limits + step_count + 1;
    closure->limits[0] = closure->lengths[0] = ANSWER_NONE;
    closure->totals[0] = 0;
    return closure;
}

/* The readers refuse costs whose sum passes 63 bits. */
static void add_up(void *context, size_t task, size_t thread) {
    (void)thread;
    const struct build *build = context;
    const int64_t *lengths = build->sorted->lengths + 1;
    struct closure *closure = build->stepped;
    struct tally tally = build->tallies[task];
    size_t end = build->starts[MIN((task + 1) * BUCKETS_PER_TASK, build->bucket_count)];
    int64_t limit = ANSWER_NONE;
    for (size_t i = build->starts[task * BUCKETS_PER_TASK]; i < end; i++) {
        if (build->costs[i] == 0)
            continue;
        tally.steps += lengths[i] != limit;
        closure->limits[tally.steps] = limit = lengths[i];
        closure->totals[tally.steps] = tally.cost += build->costs[i];
    }
}

/* Leaves `stepped` NULL when memory runs out. */
static void fill(struct build *build, bool keeps_roads) {
    size_t road_count = plan_buckets(build);
    size_t task_count = (build->bucket_count + BUCKETS_PER_TASK - 1) / BUCKETS_PER_TASK;
    build->sorted = resize(NULL, road_count, keeps_roads ? road_count : 0);
    if (!build->sorted)
        return;
    run(build, build->part_count, deal_roads);
    run(build, task_count, sort_buckets);
    if (build->out_of_memory)
        return;
    struct tally all = {0};
    for (size_t task = 0; task < task_count; task++) {
        struct tally own = build->tallies[task];
        build->tallies[task] = all;
        all = (struct tally){all.steps + own.steps, all.cost + own.cost};
    }
    build->stepped =
        keeps_roads ? resize(build->sorted, road_count, all.steps) : resize(NULL, 0, all.steps);
    if (!build->stepped)
        return;
    if (keeps_roads)
        build->sorted = build->stepped;
    run(build, task_count, add_up);
}

struct closure *closure_create(const struct walks *walks, bool keeps_roads) {
    struct build *build =
        memory_alloc(MEMORY_GRAPH, sizeof *build + walks->graph->roads.count * sizeof(int64_t), 1);
    if (!build)
        return NULL;
    build->walks = walks;
    build->keys = build->costs = (int64_t *)(build + 1);
    build->stepped = NULL;
    build->out_of_memory = false;
    fill(build, keeps_roads);
    struct closure *closure = build->stepped;
    if (build->sorted != closure)
        memory_free(build->sorted);
    memory_free(build);
    return closure;
}
