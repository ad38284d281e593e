#include "tests/bench/problem_inputs.h"

#include "server/base/macros.h"
#include "server/base/random.h"
#include "tests/bench/answers.h"
#include "tests/bench/plain.h"
#include "tests/bench/util.h"

#include <math.h>
#include <stdlib.h>

/* The files being written: what goes into a part also goes into the whole. */
struct problem {
    FILE *whole;
    FILE *roads;
    FILE *queries;
    FILE *key;
};

#define WRITE_PART(problem, part, ...)                                                             \
    (WRITE_LINE((problem)->whole, __VA_ARGS__), WRITE_LINE((problem)->part, __VA_ARGS__))

static struct problem problem_open(void) {
    return (struct problem){file_open("problem.in", "w"), file_open("roads.in", "w"),
                            file_open("queries", "w"), file_open("key", "w")};
}

static void problem_close(struct problem *problem) {
    file_close(problem->whole);
    file_close(problem->roads);
    file_close(problem->queries);
    file_close(problem->key);
}

static void write_roads(struct problem *problem, const struct roads *roads, uint32_t first_node,
                        enum field last) {
    for (size_t road = 0; road < roads->count; road++)
        WRITE_PART(problem, roads, roads->from[road] + first_node, roads->to[road] + first_node,
                   roads->fields[LENGTH][road], roads->fields[last][road]);
}

/* Cities stand in a row, and a road's time grows faster than its span, so the best route takes
 * many short roads. They close at random moments, so it changes all through the day, and a late
 * or long trip ends on the next. */
static void write_escape(void) {
    enum { NODES = 90, ROADS = NODES * (NODES - 1) / 2, QUERIES = 3000000, SPOTS = 2000 };
    uint64_t seed = 1;
    struct roads roads = roads_create(NODES, ROADS);
    roads.two_way = true;
    roads.day = ESCAPE_DAY;
    for (uint32_t to = 1; to < NODES; to++) {
        for (uint32_t span = 1; span <= to; span++) {
            int64_t least = ESCAPE_DAY / 6000 * span * (span + 15) / 2;
            least = MIN(least, ESCAPE_DAY / 4 * 3);
            roads_add(&roads, to - span, to, random_between(&seed, least, least + least / 8));
        }
    }
    roads_shuffle(&roads, &seed);
    for (size_t road = 0; road < ROADS; road++)
        roads.fields[CLOSES][road] =
            random_between(&seed, roads.fields[LENGTH][road], ESCAPE_DAY - 1);

    struct problem problem = problem_open();
    WRITE_PART(&problem, roads, NODES, ROADS, ESCAPE_DAY, QUERIES);
    write_roads(&problem, &roads, 0, CLOSES);
    struct search *search = search_create(&roads, roads.fields[LENGTH], SEARCH_WITH_WINDOWS);
    for (size_t i = 0; i < QUERIES; i++) {
        uint32_t from = random_below(&seed, NODES);
        uint32_t to = (from + 1 + random_below(&seed, NODES - 1)) % NODES;
        int64_t departure = random_between(&seed, 0, ESCAPE_DAY - 1);
        WRITE_PART(&problem, queries, from, to, departure);
        if (key_wants(i, QUERIES, SPOTS))
            key_add(problem.key, i, search_trip(search, from, to, departure), 0);
    }
    search_destroy(search);
    problem_close(&problem);
    roads_destroy(&roads);
}

enum { HIGHWAY_NODES = 100000, HIGHWAY_ROADS = 300000, HIGHWAY_QUERIES = 300000 };
enum { HIGHWAY_UPGRADES = 1000000 };
#define HIGHWAY_TIME INT64_C(1000000000000)

/* Layers of `width` nodes between the two ends. Each node has two roads into the next layer, and
 * the roads left over lead back, so every node lies on a walk and many walks are nearly best. */
static struct roads highway_layers(uint64_t *seed, uint32_t width, int64_t least_time) {
    const uint32_t last = HIGHWAY_NODES - 1;
    struct roads roads = roads_create(HIGHWAY_NODES, HIGHWAY_ROADS);
    for (uint32_t node = 1; node < last; node++) {
        if (node <= width)
            roads_add(&roads, 0, node, 0);
        roads_add(&roads, node, MIN(node + width, last), 0);
        uint32_t other = node - (node - 1) % width + width + random_below(seed, width);
        if (other < last)
            roads_add(&roads, node, other, 0);
    }
    while (roads.count < HIGHWAY_ROADS) {
        uint32_t from = 1 + random_below(seed, last);
        roads_add(&roads, from, random_below(seed, from), 0);
    }
    for (size_t road = 0; road < roads.count; road++)
        roads.fields[LENGTH][road] = random_between(seed, least_time, HIGHWAY_TIME);
    roads_shuffle(&roads, seed);
    return roads;
}

/* A road whose walk is s longer than the best gains the root of 2s, where the statement allows so
 * much. That makes its line a tangent of one parabola, and so a candidate for the hull. */
static void highway_set_gains(struct roads *roads, const int64_t *walks, uint64_t *seed) {
    int64_t best = plain_upgrade(roads, walks, 0);
    for (size_t road = 0; road < roads->count; road++) {
        int64_t most = (roads->fields[LENGTH][road] - 1) / HIGHWAY_UPGRADES;
        int64_t gain = (int64_t)sqrt(2 * (double)(walks[road] - best));
        roads->fields[UPGRADE_GAIN][road] =
            gain > most ? random_between(seed, 1, most) : MAX(gain, 1);
    }
}

static void write_highway_case(struct problem *problem, size_t earlier_queries, uint32_t width,
                               int64_t least_time) {
    enum { SPOTS = 200 };
    uint64_t seed = width;
    struct roads roads = highway_layers(&seed, width, least_time);
    int64_t *walks = plain_walks(&roads, LENGTH, 0, HIGHWAY_NODES - 1);
    highway_set_gains(&roads, walks, &seed);

    /* The parts hold one case, so each case starts them afresh. */
    file_close(problem->roads);
    file_close(problem->queries);
    problem->roads = file_open("roads.in", "w");
    problem->queries = file_open("queries", "w");
    FILE *key = file_open("queries.key", "w");
    WRITE_LINE(problem->roads, 1);
    WRITE_PART(problem, roads, HIGHWAY_NODES, HIGHWAY_ROADS);
    write_roads(problem, &roads, 1, UPGRADE_GAIN);
    WRITE_LINE(problem->whole, HIGHWAY_QUERIES);
    for (size_t i = 0; i < HIGHWAY_QUERIES; i++) {
        int64_t upgrades = random_between(&seed, 1, HIGHWAY_UPGRADES);
        WRITE_PART(problem, queries, upgrades);
        if (!key_wants(i, HIGHWAY_QUERIES, SPOTS))
            continue;
        int64_t answer = plain_upgrade(&roads, walks, upgrades);
        key_add(problem->key, earlier_queries + i, answer, 0);
        key_add(key, i, answer, 0);
    }
    file_close(key);
    free(walks);
    roads_destroy(&roads);
}

/* A wide case, which fills a search's queue, and a deep one, whose answers have 15 digits. */
static void write_highway(void) {
    struct problem problem = problem_open();
    WRITE_LINE(problem.whole, 2);
    write_highway_case(&problem, 0, 10000, HIGHWAY_TIME / 2);
    write_highway_case(&problem, HIGHWAY_QUERIES, 100, HIGHWAY_TIME / 100 * 95);
    problem_close(&problem);
}

/* A ring through every node puts every road on some walk, and as many random roads again make the
 * searches wide. Each limit lies close to a step. */
static void write_gruff_of(uint32_t count) {
    enum { VALUE_MAX = 10000, SPOTS = 200 };
    uint64_t seed = 3;
    uint32_t nodes = count / 2;
    struct roads roads = roads_create(nodes, count);
    for (uint32_t road = 0; road < count; road++) {
        uint32_t from = road < nodes ? road : random_below(&seed, nodes);
        uint32_t step = road < nodes ? 1 : 1 + random_below(&seed, nodes - 1);
        roads_add(&roads, from, (from + step) % nodes, random_between(&seed, 1, VALUE_MAX));
    }
    roads_shuffle(&roads, &seed);
    for (size_t road = 0; road < count; road++)
        roads.fields[CLOSURE_COST][road] = random_between(&seed, 1, VALUE_MAX);
    int64_t *walks = plain_walks(&roads, LENGTH, 0, nodes / 2);

    struct problem problem = problem_open();
    WRITE_PART(&problem, roads, nodes, count, 1, nodes / 2 + 1);
    write_roads(&problem, &roads, 1, CLOSURE_COST);
    WRITE_LINE(problem.whole, count);
    for (size_t i = 0; i < count; i++) {
        int64_t limit = walks[random_below(&seed, count)];
        limit += random_between(&seed, -1, 1);
        WRITE_PART(&problem, queries, limit);
        if (key_wants(i, count, SPOTS))
            key_add(problem.key, i, plain_closure(&roads, walks, limit), 0);
    }
    problem_close(&problem);
    free(walks);
    roads_destroy(&roads);
}

static void write_gruff(void) {
    write_gruff_of(100000);
}

static void write_tenfold_gruff(void) {
    write_gruff_of(1000000);
}

/* Crossings on a square, each joined to those nearby. The walk leads from a corner to the crossing
 * that is farthest from it, so no search can stop early. */
static void write_thailand(void) {
    enum { NODES = 9999, ROADS = 99999, SIDE = 100 };
    static const int steps[][2] = {{1, 0}, {0, 1}, {1, 1},  {-1, 1}, {2, 0}, {0, 2},
                                   {2, 1}, {1, 2}, {-1, 2}, {-2, 1}, {2, 2}};
    uint64_t seed = 4;
    struct roads roads = roads_create(NODES, ROADS);
    roads.two_way = true;
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        int64_t least = (int64_t)(1000 * sqrt(pow(steps[i][0], 2) + pow(steps[i][1], 2)));
        for (int node = 0; node < NODES && roads.count < ROADS; node++) {
            int x = node % SIDE + steps[i][0];
            int other = node + steps[i][0] + steps[i][1] * SIDE;
            if (x >= 0 && x < SIDE && other < NODES)
                roads_add(&roads, (uint32_t)node, (uint32_t)other,
                          random_between(&seed, least, 3 * least));
        }
    }
    roads_shuffle(&roads, &seed);
    for (size_t road = 0; road < roads.count; road++)
        roads.fields[TEMPERATURE][road] = random_between(&seed, 25, 45);
    int64_t *heats = plain_heats(&roads);
    struct search *search = search_create(&roads, heats, SEARCH_FORWARD);
    const int64_t *sums = search_run(search, 0, 0);
    uint32_t farthest = 0;
    for (uint32_t node = 0; node < NODES; node++)
        if (sums[node] > sums[farthest])
            farthest = node;

    struct problem problem = problem_open();
    WRITE_PART(&problem, roads, NODES, (int64_t)roads.count);
    WRITE_PART(&problem, roads, 0, farthest);
    write_roads(&problem, &roads, 0, TEMPERATURE);
    WRITE_LINE(problem.queries, 0, farthest);
    key_add(problem.key, 0, sums[farthest], 0);
    problem_close(&problem);
    search_destroy(search);
    free(heats);
    roads_destroy(&roads);
}

const struct input escape_input = {.name = "escape", .write = write_escape};
const struct input highway_input = {.name = "highway", .write = write_highway};
const struct input gruff_input = {.name = "gruff", .write = write_gruff};
const struct input tenfold_gruff_input = {.name = "gruff-tenfold", .write = write_tenfold_gruff};
const struct input thailand_input = {.name = "thailand", .write = write_thailand};
