#include "tests/bench/soak_input.h"

#include "server/base/random.h"
#include "tests/bench/connection.h"
#include "tests/bench/plain.h"
#include "tests/bench/streets.h"
#include "tests/bench/util.h"

#include <inttypes.h>
#include <stdlib.h>

enum method { CLOSURE, UPGRADE, CURFEW, HEAT, ROUTE, METHOD_COUNT };
static const char *const method_names[] = {"closure", "upgrade", "curfew", "heat", "route"};

enum { SIDE = 100, QUERIES = 8 };

/* `closure` and `upgrade` take the first query's ends for all. */
struct query {
    uint32_t from;
    uint32_t to;
    int64_t value;
};

static void answer_between_ends(const struct roads *town, enum method method,
                                const struct query *queries, int64_t *answers) {
    int64_t *walks =
        plain_walks(town, method == CLOSURE ? LENGTH : TIME, queries->from, queries->to);
    for (size_t i = 0; i < QUERIES; i++)
        answers[i] =
            (method == CLOSURE ? plain_closure : plain_upgrade)(town, walks, queries[i].value);
    free(walks);
}

static void answer_trips(const struct roads *town, enum method method, const struct query *queries,
                         int64_t *answers) {
    int64_t *heats = plain_heats(town);
    struct search *search =
        method == CURFEW
            ? search_create(town, town->fields[TIME], SEARCH_WITH_WINDOWS)
            : search_create(town, method == HEAT ? heats : town->fields[LENGTH], SEARCH_FORWARD);
    for (size_t i = 0; i < QUERIES; i++)
        answers[i] = search_trip(search, queries[i].from, queries[i].to, queries[i].value);
    search_destroy(search);
    free(heats);
}

/* Draws the queries, and writes a request that goes round them until it has `size`. */
static void write_request(FILE *cases, enum method method, size_t size, uint64_t *seed,
                          struct query *queries) {
    static const int64_t highest[METHOD_COUNT] = {
        [CLOSURE] = 4000 * SIDE, [UPGRADE] = STREETS_UPGRADES, [CURFEW] = DAY_SECONDS - 1};
    FILE *lines = file_open("queries", "w+");
    for (struct query *query = queries; query < queries + QUERIES; query++) {
        query->from = random_below(seed, SIDE * SIDE);
        query->to = (query->from + 1 + random_below(seed, SIDE * SIDE - 1)) % (SIDE * SIDE);
        query->value = random_between(seed, 0, highest[method]);
        if (method <= UPGRADE)
            WRITE_LINE(lines, query->value);
        else if (method == CURFEW)
            WRITE_LINE(lines, query->from + 1, query->to + 1, query->value);
        else
            WRITE_LINE(lines, query->from + 1, query->to + 1);
    }
    rewind(lines);
    const char *ends = format("\"from\":%u,\"to\":%u,", queries->from + 1, queries->to + 1);
    char *request =
        request_from_lines(method_names[method], method <= UPGRADE ? ends : "", lines, size);
    fputs(request, cases);
    free(request);
    file_close(lines);
}

static void write_soak(void) {
    static const size_t sizes[] = {1, QUERIES, 200, 20000};
    struct roads towns[2];
    for (size_t version = 0; version < 2; version++) {
        towns[version] = streets_create(SIDE, version);
        streets_furnish(&towns[version], version);
        roads_write_csv(&towns[version], format("%zu.csv", version), EVERY_FIELD, 0);
    }
    uint64_t seed = 1;
    FILE *cases = file_open("cases", "w");
    for (size_t i = 0; i < SOAK_CASES; i++) {
        enum method method = (enum method)(i % METHOD_COUNT);
        /* Each `curfew` query is a search, so it gets none of the largest batches. */
        size_t size = sizes[i % (method == CURFEW ? 3 : 4)];
        struct query queries[QUERIES];
        write_request(cases, method, size, &seed, queries);
        for (const struct roads *town = towns; town < towns + 2; town++) {
            int64_t answers[QUERIES];
            (method <= UPGRADE ? answer_between_ends : answer_trips)(town, method, queries,
                                                                     answers);
            for (size_t at = 0; at < size; at++)
                fprintf(cases, "%" PRId64 "%s", answers[at % QUERIES], at + 1 < size ? "," : "]\n");
        }
    }
    file_close(cases);
    roads_destroy(&towns[0]);
    roads_destroy(&towns[1]);
}

const struct input soak_input = {.name = "soak", .write = write_soak};
