#include "server/paths/order.h"

#include "server/base/memory.h"
#include "server/base/progress.h"

#include <metis.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>

_Static_assert(sizeof(idx_t) == sizeof(uint32_t), "METIS must be built with 32-bit indices");

enum {
    /* Peeling a vertex of three neighbours makes no separator larger, and one of four hardly
     * any. Beyond that, labels grow. */
    PEEL_DEGREE_HARMLESS = 3,
    PEEL_DEGREE_MOST = 4,
    /* A round that peels less than one vertex in this many costs more than it saves METIS. */
    PEEL_WORTH_ONE_IN = 25,
    /* Any order will do for so few, and a call of METIS would outweigh the whole build. */
    CORE_TRIVIAL = 64,
    /* A vertex with this many times the mean degree goes last, and is not dissected. */
    HUB_TIMES_MEAN = 20,
    /* In thousandths. Uneven halves let a separator follow a river. */
    IMBALANCE = 400,
    /* A rough separator is hopeless when it is over SEPARATOR_HARMLESS, and over either of one
     * vertex in SEPARATOR_ONE_IN or SEPARATOR_ROOTS times the root of their count. */
    SEPARATOR_HARMLESS = 1500,
    SEPARATOR_ONE_IN = 5,
    SEPARATOR_ROOTS = 50,
    /* What METIS allocates for each vertex and each neighbour, unseen by the budget. */
    METIS_BYTES_EACH = 48,
};

/* ORDER_FOUND here means only that an order is worth looking for. */
static enum order_outcome foresee(const struct skeleton *core) {
    uint64_t count = core->count;
    uint64_t hub_degree = HUB_TIMES_MEAN * (uint64_t)core->first[count] / count;
    uint32_t size;
    if (!skeleton_rough_separator(core, (uint32_t)hub_degree, &size))
        return ORDER_NO_MEMORY;
    bool hopeless = size > SEPARATOR_HARMLESS &&
                    ((uint64_t)size * SEPARATOR_ONE_IN > count ||
                     (uint64_t)size * size > count * SEPARATOR_ROOTS * SEPARATOR_ROOTS);
    return hopeless ? ORDER_NO_SEPARATORS : ORDER_FOUND;
}

/* A tree has wide levels and yet small separators, so as a rule peeling comes before foresight.
 * Where it has little to take out, it would only delay the verdict. */
static bool is_mostly_core(const struct skeleton *skeleton) {
    uint32_t peelable = 0;
    for (uint32_t vertex = 0; vertex < skeleton->count; vertex++)
        peelable += skeleton_degree(skeleton, vertex) <= PEEL_DEGREE_HARMLESS;
    return skeleton->count > SEPARATOR_HARMLESS && peelable < skeleton->count / 3;
}

/* METIS puts the signal handlers back as one-shot, so they are put back again here. */
static int call_metis(const struct skeleton *core, idx_t *order, idx_t *positions) {
    static pthread_mutex_t one_at_a_time = PTHREAD_MUTEX_INITIALIZER;
    idx_t options[METIS_NOPTIONS];
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_UFACTOR] = IMBALANCE;
    options[METIS_OPTION_PFACTOR] = 10 * HUB_TIMES_MEAN;
    options[METIS_OPTION_IPTYPE] = METIS_IPTYPE_NODE;
    options[METIS_OPTION_COMPRESS] = 0;
    idx_t count = (idx_t)core->count;
    struct sigaction on_term;
    struct sigaction on_abort;
    pthread_mutex_lock(&one_at_a_time);
    sigaction(SIGTERM, NULL, &on_term);
    sigaction(SIGABRT, NULL, &on_abort);
    int status = METIS_NodeND(&count, (idx_t *)core->first, (idx_t *)core->neighbours, NULL,
                              options, order, positions);
    sigaction(SIGTERM, &on_term, NULL);
    sigaction(SIGABRT, &on_abort, NULL);
    pthread_mutex_unlock(&one_at_a_time);
    return status;
}

static enum order_outcome order_core(const struct skeleton *core, uint32_t *order) {
    if (core->count <= CORE_TRIVIAL) {
        memcpy(order, core->nodes, core->count * sizeof *order);
        return ORDER_FOUND;
    }
    enum order_outcome outlook = foresee(core);
    if (outlook != ORDER_FOUND)
        return outlook;
    uint64_t neighbours = core->first[core->count];
    if ((core->count + neighbours) * METIS_BYTES_EACH > memory_available(MEMORY_INDEX))
        return ORDER_NO_MEMORY;
    idx_t *positions = memory_alloc(MEMORY_INDEX, core->count, sizeof *positions);
    if (!positions)
        return ORDER_NO_MEMORY;
    progress_show("dissecting", "the network", 0, 0);
    int status = call_metis(core, (idx_t *)order, positions);
    memory_free(positions);
    if (status != METIS_OK)
        return status == METIS_ERROR_MEMORY ? ORDER_NO_MEMORY : ORDER_METIS_FAILED;
    for (uint32_t i = 0; i < core->count; i++)
        order[i] = core->nodes[order[i]];
    return ORDER_FOUND;
}

/* Each round peels vertices that are not adjacent, so a long chain halves, and adds only the
 * logarithm of its length to the depth of the tree. */
enum order_outcome order_find(const struct skeleton *skeleton, uint32_t *order) {
    enum order_outcome outlook = is_mostly_core(skeleton) ? foresee(skeleton) : ORDER_FOUND;
    if (outlook != ORDER_FOUND)
        return outlook;
    const struct skeleton *core = skeleton;
    struct skeleton owned = {0};
    for (uint32_t degree = PEEL_DEGREE_HARMLESS; degree <= PEEL_DEGREE_MOST && core->count > 0;) {
        progress_show("ordering", "the nodes", skeleton->count - core->count, skeleton->count);
        uint32_t before = core->count;
        struct skeleton rest;
        bool peeled = skeleton_peel(core, degree, &rest, order);
        skeleton_finish(&owned);
        if (!peeled)
            return ORDER_NO_MEMORY;
        owned = rest;
        core = &owned;
        order += before - core->count;
        degree += before - core->count <= before / PEEL_WORTH_ONE_IN;
    }
    enum order_outcome outcome = order_core(core, order);
    skeleton_finish(&owned);
    return outcome;
}
