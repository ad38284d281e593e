#include "server/engines/route.h"

static void distances_to_answers(int64_t *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        values[i] = answer_of_distance(values[i]);
}

bool route_pairs(const struct router *router, struct path_scratch *scratch,
                 const struct node_pair *pairs, size_t count, int64_t *answers) {
    if (!router_distances(router, scratch, pairs, count, answers))
        return false;
    distances_to_answers(answers, count);
    return true;
}

bool route_row(const struct router *router, struct path_scratch *scratch,
               const struct router_targets *targets, size_t count, uint32_t source,
               int64_t *answers) {
    if (source == ID_NONE) {
        for (size_t i = 0; i < count; i++)
            answers[i] = ANSWER_NONE;
        return true;
    }
    if (!router_row(router, scratch, targets, source, answers))
        return false;
    distances_to_answers(answers, count);
    return true;
}
