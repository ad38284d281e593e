/* The queries of labels.h. */
#include "server/paths/labels.h"

enum { PAIRS_AT_ONCE = 256, PLACES_AHEAD = 16 };

static inline struct label_meeting arrange_meeting(const struct labels *labels,
                                                   struct node_pair pair) {
    const struct label_place *from = &labels->places[pair.from];
    const struct label_place *to = &labels->places[pair.to];
    return (struct label_meeting){
        label_at(labels, FORWARD, from->start),
        label_at(labels, BACKWARD, to->start),
        ancestry_shared(&labels->ancestry, &from->lineage, &to->lineage),
    };
}

void labels_distances(const struct labels *labels, const struct node_pair *pairs, size_t count,
                      int64_t *distances) {
    const struct label_kernels *kernels = label_kernels_choose(labels->wide);
    struct label_meeting meetings[PAIRS_AT_ONCE];
    for (size_t done = 0; done < count; done += PAIRS_AT_ONCE) {
        size_t end = MIN(done + PAIRS_AT_ONCE, count);
        for (size_t i = done; i < end; i++) {
            struct node_pair coming = pairs[MIN(i + PLACES_AHEAD, count - 1)];
            __builtin_prefetch(&labels->places[coming.from]);
            __builtin_prefetch(&labels->places[coming.to]);
            meetings[i - done] = arrange_meeting(labels, pairs[i]);
        }
        kernels->meet(meetings, end - done, distances + done);
    }
}

/* One end's way up to the ancestor at depth `top`. A step is a chain of cache misses, so both ends
 * take each part of a step in turn, and their misses overlap. */
struct ascent {
    enum direction direction;
    const void *label; /* of the end */
    uint32_t top;
    uint32_t depth; /* reached so far */
    uint32_t edge;  /* up to `end`, the edges from there that are still to be tried */
    uint32_t end;
    struct list *shortcuts;
};

static void arrive_at(const struct labels *labels, struct ascent *ascent, uint32_t rank) {
    const struct hierarchy *hierarchy = labels->metric->hierarchy;
    ascent->edge = hierarchy->first[rank];
    ascent->end = hierarchy->first[rank + 1];
    for (uint32_t edge = ascent->edge; edge < ascent->end + 7; edge += 8) {
        __builtin_prefetch(labels->metric->weights[ascent->direction] + edge);
        __builtin_prefetch(hierarchy->head + edge);
        __builtin_prefetch(hierarchy->head_depth + edge);
    }
}

/* The end's own label, which is in the cache, rules most edges out before their heads' are read. */
static bool may_lead_up(const struct labels *labels, const struct ascent *ascent, uint32_t edge) {
    uint32_t depth = labels->metric->hierarchy->head_depth[edge];
    int64_t there = label_entry(labels, ascent->label, depth);
    int64_t whole = label_entry(labels, ascent->label, ascent->top);
    int64_t step = there - label_entry(labels, ascent->label, ascent->depth);
    int64_t weight = labels->metric->weights[ascent->direction][edge];
    return (depth >= ascent->top) & (there <= whole) & (step == weight);
}

enum { CANDIDATES_AT_ONCE = 8 };

struct candidates {
    uint32_t count;
    uint32_t edges[CANDIDATES_AT_ONCE];
    const char *labels[CANDIDATES_AT_ONCE];
};

static void find_candidates(const struct labels *labels, struct ascent *ascent,
                            struct candidates *candidates) {
    const struct hierarchy *hierarchy = labels->metric->hierarchy;
    uint32_t count = 0;
    for (; ascent->edge < ascent->end && count < CANDIDATES_AT_ONCE; ascent->edge++) {
        candidates->edges[count] = ascent->edge;
        count += may_lead_up(labels, ascent, ascent->edge);
    }
    candidates->count = count;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t head = hierarchy->head[candidates->edges[i]];
        candidates->labels[i] = label_at(labels, ascent->direction, labels->starts[head]);
        __builtin_prefetch(candidates->labels[i] + ascent->top * label_entry_bytes(labels->wide));
        __builtin_prefetch(hierarchy->first + head);
    }
}

/* Takes the highest that lies on a shortest way to the top, if any does. */
static bool try_candidates(const struct labels *labels, struct ascent *ascent,
                           const struct candidates *candidates) {
    const struct hierarchy *hierarchy = labels->metric->hierarchy;
    for (uint32_t i = 0; i < candidates->count; i++) {
        uint32_t edge = candidates->edges[i];
        int64_t whole = label_entry(labels, ascent->label, hierarchy->head_depth[edge]) +
                        label_entry(labels, candidates->labels[i], ascent->top);
        if (whole == label_entry(labels, ascent->label, ascent->top)) {
            uint32_t shortcut = shortcut_of(edge, ascent->direction);
            __builtin_prefetch(metric_halves(labels->metric, shortcut));
            ascent->depth = hierarchy->head_depth[edge];
            arrive_at(labels, ascent, hierarchy->head[edge]);
            return list_append(ascent->shortcuts, shortcut);
        }
    }
    return true;
}

static bool ascend(const struct labels *labels, struct ascent ascents[2]) {
    while (ascents[0].depth != ascents[0].top || ascents[1].depth != ascents[1].top) {
        struct candidates candidates[2] = {0};
        for (int side = 0; side < 2; side++)
            find_candidates(labels, &ascents[side], &candidates[side]);
        for (int side = 0; side < 2; side++)
            if (!try_candidates(labels, &ascents[side], &candidates[side]))
                return false;
    }
    return true;
}

bool labels_route(const struct labels *labels, struct path_scratch *scratch, struct node_pair pair,
                  int64_t *distance) {
    struct label_meeting meeting = arrange_meeting(labels, pair);
    struct ascent ascents[2] = {
        {.direction = FORWARD, .label = meeting.up, .shortcuts = &scratch->legs},
        {.direction = BACKWARD, .label = meeting.down, .shortcuts = &scratch->pending},
    };
    for (int side = 0; side < 2; side++) {
        struct ascent *ascent = &ascents[side];
        uint32_t rank = labels->places[side == FORWARD ? pair.from : pair.to].lineage.rank;
        ascent->depth = labels->ancestry.depth[rank];
        ascent->shortcuts->count = 0;
        arrive_at(labels, ascent, rank);
        size_t bytes = (ascent->depth + 1) * label_entry_bytes(labels->wide);
        for (size_t offset = 0; offset < bytes; offset += LABEL_ALIGNMENT)
            __builtin_prefetch((const char *)ascent->label + offset);
    }
    label_kernels_choose(labels->wide)->meet(&meeting, 1, distance);
    if (*distance == DISTANCE_NONE)
        return true;
    uint32_t top = (uint32_t)meeting.shared - 1;
    while (label_entry(labels, meeting.up, top) + label_entry(labels, meeting.down, top) !=
           *distance)
        top--;
    ascents[FORWARD].top = ascents[BACKWARD].top = top;
    if (!ascend(labels, ascents))
        return false;
    for (struct list *down = &scratch->pending; down->count > 0;)
        if (!list_append(&scratch->legs, down->items[--down->count]))
            return false;
    return true;
}
