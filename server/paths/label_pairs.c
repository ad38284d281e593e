/* The queries of labels.h. */
#include "server/paths/labels.h"

/* How many pairs lie between a prefetch and its use. A power of two. */
enum { AHEAD = 8 };

struct meeting {
    const char *up;
    const char *down;
    size_t shared;
};

static inline struct meeting arrange_meeting(const struct labels *labels, struct node_pair pair) {
    const struct label_place *from = &labels->places[pair.from];
    const struct label_place *to = &labels->places[pair.to];
    struct meeting meeting = {
        label_at(labels, FORWARD, from->start),
        label_at(labels, BACKWARD, to->start),
        ancestry_shared(&labels->ancestry, &from->lineage, &to->lineage),
    };
    size_t bytes = meeting.shared * label_entry_bytes(labels->wide);
    for (size_t offset = 0; offset < bytes; offset += LABEL_ALIGNMENT) {
        __builtin_prefetch(meeting.up + offset);
        __builtin_prefetch(meeting.down + offset);
    }
    return meeting;
}

/* A pair passes three stages: its places are fetched, then its labels, then they are added. */
void labels_distances(const struct labels *labels, const struct node_pair *pairs, size_t count,
                      int64_t *distances) {
    const struct label_kernels *kernels = label_kernels_choose(labels->wide);
    struct meeting meetings[AHEAD] = {0};
    for (size_t i = 0; i < count + 2 * AHEAD; i++) {
        struct meeting *meeting = &meetings[i % AHEAD];
        if (i < count) {
            __builtin_prefetch(&labels->places[pairs[i].from]);
            __builtin_prefetch(&labels->places[pairs[i].to]);
        }
        if (i >= 2 * AHEAD)
            distances[i - 2 * AHEAD] = kernels->meet(meeting->up, meeting->down, meeting->shared);
        if (i >= AHEAD && i < count + AHEAD)
            *meeting = arrange_meeting(labels, pairs[i - AHEAD]);
    }
}

/* One end's way up to the ancestor at depth `top`. */
struct ascent {
    enum direction direction;
    const void *label; /* of the end */
    uint32_t rank;
    uint32_t top;
};

/* The end's own label, which is in the cache, rules most edges out before their heads' are read. */
static bool may_lead_up(const struct labels *labels, const struct ascent *ascent, int64_t so_far,
                        uint32_t edge) {
    uint32_t depth = labels->metric->hierarchy->head_depth[edge];
    return so_far + labels->metric->weights[ascent->direction][edge] ==
           label_entry(labels, ascent->label, depth);
}

static const void *label_of_head(const struct labels *labels, enum direction direction,
                                 uint32_t edge) {
    return label_at(labels, direction, labels->starts[labels->metric->hierarchy->head[edge]]);
}

/* Of the edges that lie on a shortest way to the top, the one that climbs highest. */
static uint32_t next_edge(const struct labels *labels, const struct ascent *ascent) {
    const struct hierarchy *hierarchy = labels->metric->hierarchy;
    const int64_t *weights = labels->metric->weights[ascent->direction];
    int64_t so_far = label_entry(labels, ascent->label, hierarchy->tree.depth[ascent->rank]);
    int64_t left = label_entry(labels, ascent->label, ascent->top) - so_far;
    uint32_t edge = hierarchy->first[ascent->rank];
    while (hierarchy->head_depth[edge] < ascent->top)
        edge++;
    for (;; edge++) {
        if (weights[edge] > left || !may_lead_up(labels, ascent, so_far, edge))
            continue;
        const void *label = label_of_head(labels, ascent->direction, edge);
        if (weights[edge] + label_entry(labels, label, ascent->top) == left)
            return edge;
    }
}

/* Appends the shortcuts from the end up. */
static bool ascend(const struct labels *labels, struct ascent ascent, struct list *shortcuts) {
    const struct hierarchy *hierarchy = labels->metric->hierarchy;
    while (hierarchy->tree.depth[ascent.rank] != ascent.top) {
        uint32_t edge = next_edge(labels, &ascent);
        if (!list_append(shortcuts, shortcut_of(edge, ascent.direction)))
            return false;
        ascent.rank = hierarchy->head[edge];
    }
    return true;
}

bool labels_route(const struct labels *labels, struct node_pair pair, int64_t *distance,
                  struct list *shortcuts) {
    struct meeting meeting = arrange_meeting(labels, pair);
    *distance = label_kernels_choose(labels->wide)->meet(meeting.up, meeting.down, meeting.shared);
    if (*distance == DISTANCE_NONE)
        return true;
    uint32_t top = (uint32_t)meeting.shared - 1;
    while (label_entry(labels, meeting.up, top) + label_entry(labels, meeting.down, top) !=
           *distance)
        top--;
    struct ascent up = {FORWARD, meeting.up, labels->places[pair.from].lineage.rank, top};
    struct ascent down = {BACKWARD, meeting.down, labels->places[pair.to].lineage.rank, top};
    if (!ascend(labels, up, shortcuts))
        return false;
    size_t turn = shortcuts->count;
    if (!ascend(labels, down, shortcuts))
        return false;
    list_reverse_from(shortcuts, turn);
    return true;
}
