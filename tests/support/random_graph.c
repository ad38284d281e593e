#include "tests/support/random_graph.h"

#include "server/base/macros.h"
#include "server/base/memory.h"
#include "server/base/random.h"
#include "tests/support/check.h"

struct maker {
    struct graph graph;
    struct random_graph_options options;
    uint64_t random;
};

static uint32_t below(struct maker *maker, uint32_t count) {
    return (uint32_t)random_between(&maker->random, 0, (int64_t)count - 1);
}

static bool one_in(struct maker *maker, uint32_t count) {
    return below(maker, count) == 0;
}

static void *by_road(const struct maker *maker, size_t size) {
    void *array = memory_zeroed(MEMORY_GRAPH, maker->options.roads, size);
    assert_non_null(array);
    return array;
}

static uint32_t grid_neighbour(struct maker *maker, uint32_t node, uint32_t count) {
    uint32_t width = 1;
    for (uint32_t bit = 1U << 15; bit > 0; bit /= 2)
        width += (width + bit - 1) * (width + bit - 1) < count ? bit : 0;
    uint32_t step = one_in(maker, 2) && (node + 1) % width != 0 ? 1 : width;
    return node + step < count ? node + step : node;
}

static void choose_ends(struct maker *maker, uint32_t road) {
    const struct random_graph_options *options = &maker->options;
    uint64_t component = road % options->components;
    uint32_t first = (uint32_t)(options->nodes * component / options->components);
    uint32_t count = (uint32_t)(options->nodes * (component + 1) / options->components) - first;
    uint32_t from = below(maker, count);
    uint32_t to = below(maker, count);
    if (options->shape == SHAPE_CHAIN && count > 1) {
        from = road / options->components % (count - 1);
        to = from + 1;
    } else if (options->shape == SHAPE_GRID) {
        to = one_in(maker, 50) ? from : grid_neighbour(maker, from, count);
    }
    bool turned = options->shape == SHAPE_GRID && one_in(maker, 2);
    maker->graph.from[road] = first + (turned ? to : from);
    maker->graph.to[road] = first + (turned ? from : to);
}

static enum ways choose_ways(struct maker *maker) {
    if (maker->options.all_one_way || maker->options.all_two_way)
        return maker->options.all_one_way ? WAYS_ONE : WAYS_BOTH;
    if (one_in(maker, 20))
        return WAYS_NONE;
    return one_in(maker, 2) ? WAYS_ONE : WAYS_BOTH;
}

static int64_t *random_column(struct maker *maker, enum column column) {
    const struct random_graph_options *options = &maker->options;
    int64_t most = options->most_value;
    if (column == COLUMN_TIME && options->windows == WINDOWS_CLOSING)
        most = MIN(most, options->day - 1);
    int64_t *values = by_road(maker, sizeof *values);
    for (uint32_t road = 0; road < options->roads; road++) {
        bool zero = options->least_value == 0 && one_in(maker, 8);
        if (!zero && !(options->all_zero && column < WEIGHT_COUNT))
            values[road] = random_between(&maker->random, MIN(options->least_value, most), most);
    }
    return values;
}

/* Small enough that a few upgrades are allowed. */
static void choose_gain(struct maker *maker, uint32_t road) {
    struct graph *graph = &maker->graph;
    int64_t time = MIN(graph->values[COLUMN_TIME][road],
                       leg_weight(graph, COLUMN_TIME, leg_of(road, BACKWARD)));
    graph->values[COLUMN_UPGRADE_GAIN][road] =
        one_in(maker, 3) ? 0 : random_between(&maker->random, 0, time / 4);
}

static void choose_window(struct maker *maker, uint32_t road) {
    struct graph *graph = &maker->graph;
    int64_t day = graph->day;
    int64_t opens = 0;
    int64_t closes = day;
    if (maker->options.windows == WINDOWS_CLOSING) {
        int64_t time = MAX(graph->values[COLUMN_TIME][road],
                           leg_weight(graph, COLUMN_TIME, leg_of(road, BACKWARD)));
        closes = random_between(&maker->random, MAX(time, 1), day - 1);
    } else if (one_in(maker, maker->options.window_one_in)) {
        opens = one_in(maker, 5) ? 0 : random_between(&maker->random, 0, day - 1);
        do
            closes = one_in(maker, 8) ? day : random_between(&maker->random, 0, day);
        while (closes == opens);
    }
    graph->values[COLUMN_OPENS][road] = opens;
    graph->values[COLUMN_CLOSES][road] = closes;
}

static struct random_graph_options with_defaults(struct random_graph_options options) {
    options.components = MAX(1, MIN(options.components, options.nodes));
    options.window_one_in = options.window_one_in ? options.window_one_in : 2;
    options.day = options.day ? options.day : 100;
    options.most_value = options.most_value ? options.most_value : 20;
    assert_true(options.nodes > 0 || options.roads == 0);
    assert_true(options.day >= 2);
    return options;
}

struct graph random_graph(uint64_t seed, struct random_graph_options options) {
    struct maker maker = {.options = with_defaults(options), .random = seed};
    struct graph *graph = &maker.graph;
    graph->nodes = (struct ids){.count = options.nodes, .first = 1};
    graph->roads = (struct ids){.count = options.roads, .first = 1};
    graph->day = maker.options.day;
    graph->from = by_road(&maker, sizeof *graph->from);
    graph->to = by_road(&maker, sizeof *graph->to);
    graph->ways = by_road(&maker, sizeof *graph->ways);
    for (enum column column = 0; column < COLUMN_COUNT; column++) {
        if (column < COLUMN_OPENS || options.windows != WINDOWS_NONE)
            graph->values[column] = random_column(&maker, column);
        if (column < WEIGHT_COUNT && options.backward_weights)
            graph->backward[column] = random_column(&maker, column);
    }
    for (uint32_t road = 0; road < options.roads; road++) {
        choose_ends(&maker, road);
        graph->ways[road] = (uint8_t)choose_ways(&maker);
        choose_gain(&maker, road);
        if (options.windows != WINDOWS_NONE)
            choose_window(&maker, road);
    }
    return maker.graph;
}

static const struct random_graph_options degenerates[] = {
    {.nodes = 0},
    {.nodes = 1},
    {.nodes = 5, .windows = WINDOWS_ANY},
    {.nodes = 1, .roads = 3, .windows = WINDOWS_ANY},
    {.nodes = 4, .roads = 6, .components = 4},
    {.nodes = 2, .roads = 1, .shape = SHAPE_CHAIN, .all_one_way = true},
    {.nodes = 2, .roads = 12, .windows = WINDOWS_ANY, .backward_weights = true},
    {.nodes = 8, .roads = 30, .all_zero = true, .windows = WINDOWS_ANY},
    {.nodes = 25, .roads = 70, .shape = SHAPE_GRID, .all_zero = true, .all_two_way = true},
    {.nodes = 25, .roads = 90, .shape = SHAPE_GRID, .least_value = 1, .most_value = 1},
    {.nodes = 6, .roads = 20, .day = 2, .most_value = 3, .windows = WINDOWS_ANY},
    {.nodes = 12,
     .roads = 11,
     .shape = SHAPE_CHAIN,
     .all_two_way = true,
     .windows = WINDOWS_CLOSING,
     .day = 21},
    {.nodes = 12,
     .roads = 11,
     .shape = SHAPE_CHAIN,
     .all_one_way = true,
     .least_value = 2000000000,
     .most_value = 2000000000},
    {.nodes = 10, .roads = 200, .all_two_way = true, .windows = WINDOWS_CLOSING},
};

size_t degenerate_graph_count(void) {
    return COUNT_OF(degenerates);
}

struct graph degenerate_graph(size_t index) {
    assert_true(index < COUNT_OF(degenerates));
    return random_graph(index, degenerates[index]);
}

struct graph varied_graph(size_t index) {
    static const int64_t scales[] = {2, 20, 1000, 400000000, 1000000000000000};
    if (index < COUNT_OF(degenerates))
        return degenerate_graph(index);
    struct maker maker = {.random = index};
    struct random_graph_options options = {.nodes = 2 + below(&maker, 59)};
    options.roads = options.nodes * (2 + below(&maker, 8)) / 2;
    options.components = one_in(&maker, 4) ? 3 : 1;
    options.shape = one_in(&maker, 8) ? SHAPE_CHAIN : (enum graph_shape)below(&maker, 2);
    options.windows = one_in(&maker, 2) ? WINDOWS_ANY : (enum graph_windows)below(&maker, 2);
    options.most_value = scales[below(&maker, COUNT_OF(scales))];
    options.day = options.most_value * (1 + below(&maker, 8));
    options.all_two_way = one_in(&maker, 3);
    options.all_one_way = !options.all_two_way && one_in(&maker, 4);
    options.backward_weights = one_in(&maker, 3);
    return random_graph(maker.random, options);
}
