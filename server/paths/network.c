#include "server/paths/network.h"

#include "protocol/clock.h"
#include "server/base/memory.h"
#include "server/paths/labels.h"
#include "server/paths/order.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

/* Each floor is under a second of work. A city has a few dozen triangles and a thousand label
 * entries for each node; the limits still admit a full grid of a quarter of a million nodes. */
static const struct work_limits usual_limits = {
    .triangles = {50000000, 2500},
    .label_entries = {4000000000, 50000},
};

struct planner {
    struct network *network;
    const struct graph *graph;
    struct work_limits limits;
    const struct network *previous;
    uint32_t *shortcuts;         /* by road */
    struct index_report *report; /* of the step under way */
    int64_t started_ns;
};

static void begin_step(struct planner *planner, const char *kind, const char *weight) {
    planner->report = &planner->network->reports[planner->network->report_count++];
    planner->report->kind = kind;
    planner->report->weight = weight;
    planner->started_ns = clock_now_ns();
}

static void report_built(struct planner *planner, size_t bytes) {
    planner->report->built = true;
    planner->report->bytes = bytes;
    planner->report->build_ns = clock_now_ns() - planner->started_ns;
}

__attribute__((format(printf, 2, 3))) static void report_skipped(struct planner *planner,
                                                                 const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(planner->report->why_skipped, INDEX_REASON_ROOM, format, arguments);
    va_end(arguments);
    planner->report->build_ns = clock_now_ns() - planner->started_ns;
}

static void report_no_memory(struct planner *planner) {
    planner->report->lacked_memory = true;
    report_skipped(planner, "there is too little memory to build it; raise --memory");
}

/* Reports the step as skipped if it does not fit. */
static bool fits_budget(struct planner *planner, size_t bytes) {
    size_t available = memory_available(MEMORY_INDEX);
    if (bytes <= available)
        return true;
    bool large = bytes >= 10 << 20;
    size_t unit = large ? 1 << 20 : 1 << 10;
    const char *name = large ? "MiB" : "KiB";
    planner->report->lacked_memory = true;
    report_skipped(planner, "it needs %zu %s, and indexes have %zu %s left; raise --memory",
                   (bytes - 1) / unit + 1, name, available / unit, name);
    return false;
}

static uint64_t work_allowed(const struct planner *planner, struct work_limit limit) {
    return limit.floor + limit.per_node * planner->graph->nodes.count;
}

static bool is_worth_connecting(struct planner *planner, const struct hierarchy *plan) {
    uint64_t allowed = work_allowed(planner, planner->limits.triangles);
    if (plan->triangle_count > allowed) {
        report_skipped(planner,
                       "the graph's separators are too large: a hierarchy would take over "
                       "%" PRIu64 " steps to build",
                       allowed);
        return false;
    }
    if (plan->edge_count > HIERARCHY_EDGES_MAX || plan->tree.height > HIERARCHY_HEIGHT_MAX) {
        report_skipped(planner, "a hierarchy would have over %d edges or %d levels",
                       HIERARCHY_EDGES_MAX, HIERARCHY_HEIGHT_MAX);
        return false;
    }
    /* The edges are of no use without room for one weight. */
    return fits_budget(planner, hierarchy_edge_bytes(plan) + metric_bytes_needed(plan));
}

/* These two return NULL, and report why, if they skip the step. */

static struct hierarchy *plan_hierarchy(struct planner *planner, const struct skeleton *skeleton) {
    uint32_t *order = memory_alloc(MEMORY_INDEX, skeleton->count, sizeof *order);
    enum order_outcome outcome = order ? order_find(skeleton, order) : ORDER_NO_MEMORY;
    struct hierarchy *plan = NULL;
    if (outcome == ORDER_FOUND)
        plan = hierarchy_plan(skeleton, order, work_allowed(planner, planner->limits.triangles));
    memory_free(order);
    if (outcome == ORDER_NO_SEPARATORS)
        report_skipped(planner, "the graph has no small separators, so no order would help");
    else if (outcome == ORDER_METIS_FAILED)
        report_skipped(planner, "METIS could not order the graph");
    else if (!plan)
        report_no_memory(planner);
    return plan;
}

static struct hierarchy *build_hierarchy(struct planner *planner) {
    struct skeleton skeleton;
    if (!skeleton_init(&skeleton, planner->graph)) {
        report_no_memory(planner);
        return NULL;
    }
    struct hierarchy *hierarchy = plan_hierarchy(planner, &skeleton);
    bool wanted = hierarchy && is_worth_connecting(planner, hierarchy);
    bool built = wanted && hierarchy_connect(hierarchy, &skeleton) &&
                 hierarchy_place_roads(hierarchy, planner->graph, planner->shortcuts);
    skeleton_finish(&skeleton);
    if (built)
        return hierarchy;
    if (wanted)
        report_no_memory(planner);
    hierarchy_release(hierarchy);
    return NULL;
}

static void order_step(struct planner *planner) {
    struct hierarchy *previous = planner->previous->hierarchy;
    const struct graph *graph = planner->graph;
    struct network *network = planner->network;
    begin_step(planner, "order", NULL);
    planner->shortcuts = memory_alloc(MEMORY_INDEX, graph->roads.count, sizeof(uint32_t));
    if (!planner->shortcuts) {
        report_no_memory(planner);
        return;
    }
    bool reused = previous && hierarchy_place_roads(previous, graph, planner->shortcuts);
    network->hierarchy = reused ? hierarchy_retain(previous) : build_hierarchy(planner);
    planner->report->reused = reused;
    if (network->hierarchy)
        report_built(planner, hierarchy_bytes(network->hierarchy));
}

static void hierarchy_step(struct planner *planner, struct router *router) {
    const struct hierarchy *hierarchy = planner->network->hierarchy;
    begin_step(planner, "hierarchy", column_name(router->weight));
    if (!hierarchy) {
        report_skipped(planner, "it needs the order");
        return;
    }
    const struct router *old = &planner->previous->routers[router->weight];
    planner->report->reused = old->metric && old->metric->hierarchy == hierarchy &&
                              graphs_weigh_alike(old->graph, router->graph, router->weight);
    if (planner->report->reused)
        router->metric = metric_retain(old->metric);
    else if (fits_budget(planner, metric_bytes_needed(hierarchy)))
        router->metric =
            metric_create(hierarchy, router->graph, router->weight, planner->shortcuts);
    else
        return;
    if (router->metric)
        report_built(planner, metric_bytes(router->metric));
    else
        report_no_memory(planner);
}

/* False if the entries proved too narrow; anything else is reported. */
static bool try_labels(struct planner *planner, struct router *router, bool wide) {
    struct labels_forecast forecast = labels_forecast(router->metric, wide);
    uint64_t allowed = work_allowed(planner, planner->limits.label_entries);
    if (forecast.work > allowed || forecast.bytes == SIZE_MAX) {
        report_skipped(planner, "it would take too long to build: %" PRIu64 " steps",
                       forecast.work);
        return true;
    }
    if (!fits_budget(planner, forecast.bytes))
        return true;
    enum labels_outcome outcome = labels_create(router->metric, wide, &router->labels);
    if (outcome == LABELS_NO_MEMORY)
        report_no_memory(planner);
    return outcome != LABELS_TOO_NARROW;
}

static void labels_step(struct planner *planner, struct router *router) {
    struct labels *old = planner->previous->routers[router->weight].labels;
    begin_step(planner, "labels", column_name(router->weight));
    planner->report->reused = old && old->metric == router->metric;
    if (planner->report->reused)
        router->labels = labels_retain(old);
    else if (!router->metric)
        report_skipped(planner, "it needs the hierarchy");
    else if (!labels_may_be_narrow(router->metric) || !try_labels(planner, router, false))
        try_labels(planner, router, true);
    if (router->labels)
        report_built(planner, labels_bytes(router->labels));
}

/* Every weight gets its hierarchy before any gets labels, which gain less for each byte. */
static void build_indexes(struct planner *planner, const enum index_level wishes[WEIGHT_COUNT]) {
    struct network *network = planner->network;
    for (enum column weight = 0; weight < WEIGHT_COUNT; weight++) {
        if (wishes[weight] >= INDEX_HIERARCHY && network->report_count == 0)
            order_step(planner);
        if (wishes[weight] >= INDEX_HIERARCHY)
            hierarchy_step(planner, &network->routers[weight]);
    }
    memory_free(planner->shortcuts);
    for (enum column weight = 0; weight < WEIGHT_COUNT; weight++)
        if (wishes[weight] == INDEX_LABELS)
            labels_step(planner, &network->routers[weight]);
}

/* No index knows of windows, so trips in time are searched even where there is one. */
static bool ever_searches(const struct router *router) {
    return router->graph && (!router->metric || router->weight == COLUMN_TIME);
}

bool network_init_within(struct network *network, const struct graph *graph,
                         const enum index_level wishes[WEIGHT_COUNT],
                         const struct network *previous, struct work_limits limits) {
    static const struct network none;
    *network = (struct network){0};
    for (enum column weight = 0; weight < WEIGHT_COUNT; weight++)
        if (wishes[weight] != INDEX_UNUSED)
            network->routers[weight] = (struct router){.graph = graph, .weight = weight};
    struct planner planner = {.network = network,
                              .graph = graph,
                              .limits = limits,
                              .previous = previous ? previous : &none};
    build_indexes(&planner, wishes);
    for (struct router *router = network->routers; router < network->routers + WEIGHT_COUNT;
         router++) {
        if (ever_searches(router) && !router_add_arcs(router)) {
            network_finish(network);
            return false;
        }
    }
    return true;
}

bool network_init(struct network *network, const struct graph *graph,
                  const enum index_level wishes[WEIGHT_COUNT], const struct network *previous) {
    return network_init_within(network, graph, wishes, previous, usual_limits);
}

void network_finish(struct network *network) {
    for (enum column weight = 0; weight < WEIGHT_COUNT; weight++)
        router_finish(&network->routers[weight]);
    hierarchy_release(network->hierarchy);
    *network = (struct network){0};
}
