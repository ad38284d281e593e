/* The roads behind one answer, and the two ways of writing them. */
#pragma once

#include "server/base/buffer.h"
#include "server/paths/router.h"

enum explanation_kind { EXPLAINS_ROUTE, EXPLAINS_TRIP, EXPLAINS_UPGRADE, EXPLAINS_CLOSURE };

struct explanation {
    enum explanation_kind kind;
    struct path path;      /* a route, or for a closure the legs that close, in order */
    uint32_t start;        /* a route's first node */
    int64_t departure;     /* a trip's */
    uint32_t upgraded;     /* an upgrade's leg, or LEG_NONE */
    struct buffer storage; /* for legs that lie nowhere else; the caller finishes it */
};

/* What counts against --max-answers. */
static inline size_t explanation_id_count(const struct explanation *explanation) {
    size_t legs = explanation->path.leg_count;
    return explanation->kind == EXPLAINS_CLOSURE ? legs : 2 * legs + 1;
}

/* Both write one JSON object. */
void explanation_write(struct buffer *out, const struct graph *graph,
                       const struct explanation *explanation, bool quoted);

/* Every node on it has coordinates. */
void explanation_write_geojson(struct buffer *out, const struct graph *graph,
                               const struct explanation *explanation, bool quoted);

/* A node on it that has none, or ID_NONE. The graph has coordinates. */
uint32_t explanation_unplaced_node(const struct graph *graph,
                                   const struct explanation *explanation);

/* The moment at which a trip enters `leg`, if it is at the leg's tail at `*now`, which moves on to
 * the moment at which it leaves. */
int64_t explanation_enter(const struct graph *graph, uint32_t leg, int64_t *now);
