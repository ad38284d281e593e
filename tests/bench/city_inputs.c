#include "tests/bench/city_inputs.h"

#include "server/base/random.h"
#include "tests/bench/answers.h"
#include "tests/bench/plain.h"
#include "tests/bench/process.h"
#include "tests/bench/settings.h"
#include "tests/bench/streets.h"
#include "tests/bench/util.h"

#include <stdlib.h>

static struct roads city_read(void) {
    return roads_read_dimacs(input_file(&city_input, "city.gr"));
}

static void write_both_pairs(const struct roads *roads, size_t spots) {
    streets_write_pairs(roads, "pairs", CITY_PAIRS, spots);
    streets_write_pairs(roads, "few-pairs", CITY_FEW_PAIRS, spots);
}

static void write_nodes(const struct roads *roads, const char *name, uint64_t seed,
                        uint32_t nodes[CITY_MATRIX_SIDE]) {
    FILE *file = file_open(name, "w");
    for (size_t i = 0; i < CITY_MATRIX_SIDE; i++) {
        nodes[i] = random_below(&seed, roads->node_count);
        WRITE_LINE(file, nodes[i] + 1);
    }
    file_close(file);
}

static void write_matrix(const struct roads *roads) {
    uint32_t sources[CITY_MATRIX_SIDE];
    uint32_t targets[CITY_MATRIX_SIDE];
    write_nodes(roads, "sources", 1, sources);
    write_nodes(roads, "targets", 2, targets);
    FILE *key = file_open("matrix.key", "w");
    struct search *search = search_create(roads, roads->fields[LENGTH], SEARCH_FORWARD);
    for (size_t row = 0; row < CITY_MATRIX_SIDE; row++) {
        if (!key_wants(row, CITY_MATRIX_SIDE, 5))
            continue;
        const int64_t *distances = search_run(search, sources[row], 0);
        for (size_t column = 0; column < CITY_MATRIX_SIDE; column++)
            key_add(key, row * CITY_MATRIX_SIDE + column, distances[targets[column]], 0);
    }
    search_destroy(search);
    file_close(key);
}

static void write_city(void) {
    struct roads roads;
    if (settings.city) {
        /* With --force, gzip copies a file that is not packed. */
        process_run(ARGS("gzip", "--decompress", "--force", "--stdout"), settings.city, "city.gr");
        roads = roads_read_dimacs("city.gr");
    } else {
        roads = streets_create(512, 1);
        roads_write_dimacs(&roads, "city.gr");
    }
    write_both_pairs(&roads, 20);
    write_matrix(&roads);
    roads_destroy(&roads);
}

/* Roads between the same two nodes change alike, so a symmetric city stays symmetric. */
static void write_reweighted(void) {
    struct roads roads = city_read();
    for (size_t road = 0; road < roads.count; road++) {
        uint64_t seed = (uint64_t)(roads.from[road] + 1) * (roads.to[road] + 1);
        int64_t *length = &roads.fields[LENGTH][road];
        *length += random_between(&seed, 1, *length + 1);
    }
    roads_write_dimacs(&roads, "city.gr");
    streets_write_pairs(&roads, "few-pairs", CITY_FEW_PAIRS, 10);
    roads_destroy(&roads);
}

static void write_costs(void) {
    uint64_t seed = 1;
    struct roads roads = city_read();
    streets_furnish(&roads, 2);
    roads_write_csv(&roads, "city.csv", FIELD_BIT(LENGTH) | FIELD_BIT(CLOSURE_COST), 0);
    FILE *ends = file_open("ends", "w");
    FILE *limits = file_open("limits", "w");
    FILE *key = file_open("limits.key", "w");
    for (size_t i = 0; i < CITY_ENDS; i++) {
        uint32_t from = roads.from[random_below(&seed, roads.count)];
        uint32_t to = roads.to[random_below(&seed, roads.count)];
        int64_t *walks = plain_walks(&roads, LENGTH, from, to);
        int64_t limit = walks[random_below(&seed, roads.count)];
        limit = limit == NO_ROUTE ? 0 : limit;
        WRITE_LINE(ends, from + 1, to + 1);
        WRITE_LINE(limits, limit);
        key_add(key, i, plain_closure(&roads, walks, limit), 0);
        free(walks);
    }
    file_close(key);
    file_close(limits);
    file_close(ends);
    roads_destroy(&roads);
}

static void write_windows(void) {
    uint64_t seed = 1;
    struct roads roads = city_read();
    streets_furnish(&roads, 2);
    roads_write_csv(&roads, "city.csv", FIELD_BIT(TIME) | FIELD_BIT(OPENS) | FIELD_BIT(CLOSES), 0);
    FILE *trips = file_open("trips", "w");
    FILE *key = file_open("trips.key", "w");
    struct search *search = search_create(&roads, roads.fields[TIME], SEARCH_WITH_WINDOWS);
    for (size_t i = 0; i < CITY_TRIPS; i++) {
        uint32_t from = roads.from[random_below(&seed, roads.count)];
        uint32_t to = roads.to[random_below(&seed, roads.count)];
        int64_t departure = random_below(&seed, DAY_SECONDS);
        WRITE_LINE(trips, from + 1, to + 1, departure);
        if (key_wants(i, CITY_TRIPS, 10))
            key_add(key, i, search_trip(search, from, to, departure), 0);
    }
    search_destroy(search);
    file_close(key);
    file_close(trips);
    roads_destroy(&roads);
}

static void write_directed(void) {
    uint64_t seed = 1;
    struct roads city = city_read();
    struct roads roads = roads_create(city.node_count, city.count);
    for (size_t road = 0; road < city.count; road++)
        if (random_below(&seed, 20))
            roads_add(&roads, city.from[road], city.to[road], city.fields[LENGTH][road]);
    /* Decimetres become metres. */
    roads.decimals = 1;
    streets_add_decimals(&roads, 5, 2);
    roads_write_csv(&roads, "city.csv", FIELD_BIT(LENGTH), 0);
    write_both_pairs(&roads, 10);
    roads_destroy(&roads);
    roads_destroy(&city);
}

enum { TILES = 10, TILE_LINKS = 40 };

/* Picks nodes at random from the fifth of the way that is farthest from `origin`. */
static void pick_far_side(const struct roads *city, uint32_t origin, uint32_t side[TILE_LINKS]) {
    uint64_t seed = origin;
    struct search *search = search_create(city, city->fields[LENGTH], SEARCH_FORWARD);
    const int64_t *distances = search_run(search, origin, 0);
    int64_t farthest = 0;
    for (uint32_t node = 0; node < city->node_count; node++)
        if (distances[node] != NO_ROUTE && distances[node] > farthest)
            farthest = distances[node];
    for (size_t picked = 0; picked < TILE_LINKS;) {
        side[picked] = random_below(&seed, city->node_count);
        int64_t distance = distances[side[picked]];
        picked += distance != NO_ROUTE && distance >= farthest / 5 * 4;
    }
    search_destroy(search);
}

/* Roads both ways join one side of each copy to the opposite side of the next. */
static void write_tiled(void) {
    struct roads city = city_read();
    uint32_t east[TILE_LINKS];
    uint32_t west[TILE_LINKS];
    pick_far_side(&city, city.from[0], west);
    pick_far_side(&city, west[0], east);
    pick_far_side(&city, east[0], west);
    struct roads roads =
        roads_create(TILES * city.node_count, TILES * (city.count + 2 * TILE_LINKS));
    for (uint32_t first = 0; first < roads.node_count; first += city.node_count) {
        for (size_t road = 0; road < city.count; road++)
            roads_add(&roads, first + city.from[road], first + city.to[road],
                      city.fields[LENGTH][road]);
        for (size_t i = 0; first && i < TILE_LINKS; i++) {
            uint32_t before = first - city.node_count + east[i];
            roads_add(&roads, before, first + west[i], 10000);
            roads_add(&roads, first + west[i], before, 10000);
        }
    }
    roads_write_dimacs(&roads, "city.gr");
    write_both_pairs(&roads, 4);
    roads_destroy(&roads);
    roads_destroy(&city);
}

const struct input city_input = {"city", write_city, &settings.city};
const struct input reweighted_input = {"city-reweighted", write_reweighted, &settings.city};
const struct input costs_input = {"city-costs", write_costs, &settings.city};
const struct input windows_input = {"city-windows", write_windows, &settings.city};
const struct input directed_input = {"city-directed", write_directed, &settings.city};
const struct input tiled_input = {"city-tiled", write_tiled, &settings.city};
