#include "server/paths/unpack.h"

/* Splitting shortcuts depth first would wait for one cache miss after another. So the pieces form
 * a linked chain, and those still to be split wait in a queue while their halves are fetched.
 * A link takes two items of its list: the piece, and where the next link is. */
struct unpacking {
    const struct metric *metric;
    struct list *links;
    struct list *queue;
};

/* With no branch, since legs and shortcuts alternate at random. */
static inline void put_piece(const struct unpacking *job, uint32_t link, uint32_t piece,
                             uint32_t next) {
    bool is_shortcut = !(piece & PIECE_LEG);
    job->links->items[link] = piece;
    job->links->items[link + 1] = next;
    job->queue->items[job->queue->count] = link;
    job->queue->count += is_shortcut;
    __builtin_prefetch(metric_halves(job->metric, piece & -(uint32_t)is_shortcut));
}

static bool split_all(const struct unpacking *job) {
    struct list *links = job->links;
    for (size_t turn = 0; turn < job->queue->count; turn++) {
        if (!list_reserve(links, 2) || !list_reserve(job->queue, 2))
            return false;
        uint32_t link = job->queue->items[turn];
        struct halves halves = *metric_halves(job->metric, links->items[link]);
        uint32_t added = (uint32_t)links->count;
        links->count += 2;
        put_piece(job, added, halves.second, links->items[link + 1]);
        put_piece(job, link, halves.first, added);
    }
    return true;
}

/* From each node, goes on by the leg that leaves it last. */
static bool cut_cycles(const struct graph *graph, struct search *last, struct list *legs) {
    if (!search_restart(last, graph->nodes.count))
        return false;
    uint32_t count = (uint32_t)legs->count;
    uint32_t node = leg_tail(graph, legs->items[0]);
    for (uint32_t i = 0; i < count; i++)
        search_visit(last, leg_tail(graph, legs->items[i]), 0, i);
    search_visit(last, leg_head(graph, legs->items[count - 1]), 0, count);
    legs->count = 0;
    for (uint32_t i; (i = last->visits[node].via) < count;) {
        node = leg_head(graph, legs->items[i]);
        legs->items[legs->count++] = legs->items[i];
    }
    return true;
}

bool unpack_shortcuts(const struct metric *metric, const struct graph *graph,
                      struct path_scratch *scratch) {
    struct list *legs = &scratch->legs;
    struct unpacking job = {metric, &scratch->links, &scratch->pending};
    job.links->count = job.queue->count = 0;
    if (!list_reserve(job.links, 2 * legs->count) || !list_reserve(job.queue, legs->count))
        return false;
    for (uint32_t i = 0; i < legs->count; i++)
        put_piece(&job, 2 * i, metric_piece(metric, legs->items[i]), 2 * i + 2);
    job.links->count = 2 * legs->count;
    legs->count = 0;
    if (!split_all(&job) || !list_reserve(legs, job.links->count / 2))
        return false;
    legs->count = job.links->count / 2;
    const uint32_t *links = job.links->items;
    uint32_t flags = 0;
    for (uint32_t i = 0, link = 0; i < legs->count; i++, link = links[link + 1]) {
        flags |= links[link];
        legs->items[i] = links[link] & ~(PIECE_LEG | PIECE_FREE);
    }
    /* A cycle in a shortest walk weighs nothing. */
    return !(flags & PIECE_FREE) || cut_cycles(graph, &scratch->searches[0], legs);
}
