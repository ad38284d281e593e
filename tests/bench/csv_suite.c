/* Reading a table of roads. The daemon builds no index here, so its start is all reading. */
#include "server/base/macros.h"
#include "tests/bench/daemon.h"
#include "tests/bench/report.h"
#include "tests/bench/streets.h"
#include "tests/bench/suite.h"
#include "tests/bench/util.h"

#include <stdlib.h>

enum { ROWS = 1000000, UNUSED_COLUMNS = 4 };

static void write_table(size_t rows, uint32_t side, bool wide_too) {
    const unsigned fields = FIELD_BIT(LENGTH) | FIELD_BIT(TIME) | FIELD_BIT(CLOSURE_COST);
    struct roads roads = streets_create(side, 1);
    if (roads.count < rows)
        fail("a square of side %u has only %zu roads", side, roads.count);
    roads.count = rows;
    streets_furnish(&roads, 2);
    streets_add_decimals(&roads, 2, 3);
    roads_write_csv(&roads, "roads.csv", fields, 0);
    if (wide_too)
        roads_write_csv(&roads, "wide.csv", fields, UNUSED_COLUMNS);
    streets_write_pairs(&roads, "pairs", 2, 2);
    roads_destroy(&roads);
}

static void write_usual(void) {
    write_table(ROWS, 610, true);
}

static void write_tenfold(void) {
    write_table(10 * ROWS, 1920, false);
}

static const struct input table_input = {.name = "table", .write = write_usual};
static const struct input tenfold_table_input = {.name = "table-tenfold", .write = write_tenfold};

static struct usage load(const struct input *input, const char *name, double rows) {
    struct daemon daemon = daemon_start_plain(input_file(input, name));
    struct usage usage = {daemon.ready_seconds, daemon_bytes(&daemon, "VmHWM")};
    const cJSON *graphs = cJSON_GetObjectItem(daemon_result(&daemon, "info"), "graphs");
    if (json_number(cJSON_GetArrayItem(graphs, 0), ARGS("roads")) != rows)
        fail("roadq did not read %.0f roads from %s", rows, name);
    client_ask(&daemon, "route", input_file(input, "pairs"), input_file(input, "pairs.key"));
    daemon_stop(&daemon);
    return usage;
}

static struct usage import(const char *name) {
    const char *output = scratch_file("rows");
    const char *command = format(".import --csv \"%s\" roads", input_file(&table_input, name));
    struct usage usage = process_run(
        ARGS("sqlite3", ":memory:", command, "select max(rowid) from roads"), NULL, output);
    if (strtol(file_text(output), NULL, 10) != ROWS)
        fail("sqlite3 did not import %d rows from %s", ROWS, name);
    return usage;
}

static void csv_read(void) {
    struct runs ours = {0};
    struct runs theirs = {0};
    for (size_t run = 0; run < settings.runs; run++) {
        runs_add(&ours, load(&table_input, "roads.csv", ROWS));
        runs_add(&theirs, import("roads.csv"));
    }
    REPORT("a million roads in five columns, from start to ready", UNIT_SECONDS,
           runs_seconds(&ours), runs_seconds(&theirs), "sqlite3 `.import`", .faster = 2);
    REPORT("peak memory", UNIT_BYTES, runs_bytes(&ours), runs_bytes(&theirs), "sqlite3 `.import`");
}

static void csv_wide(void) {
    struct runs narrow = {0};
    struct runs wide = {0};
    struct runs theirs = {0};
    for (size_t run = 0; run < settings.runs; run++) {
        runs_add(&narrow, load(&table_input, "roads.csv", ROWS));
        runs_add(&wide, load(&table_input, "wide.csv", ROWS));
        runs_add(&theirs, import("wide.csv"));
    }
    REPORT("the same with four unused columns, which make the file ten times as large",
           UNIT_SECONDS, runs_seconds(&wide), runs_seconds(&theirs), "sqlite3 `.import`",
           .faster = 2);
    REPORT("peak memory", UNIT_BYTES, runs_bytes(&wide), runs_bytes(&narrow), "without them",
           .within = 1.25);
}

static void csv_rows(void) {
    struct runs usual = {0};
    struct runs tenfold = {0};
    for (size_t run = 0; run < settings.runs; run++) {
        runs_add(&usual, load(&table_input, "roads.csv", ROWS));
        runs_add(&tenfold, load(&tenfold_table_input, "roads.csv", 10 * ROWS));
    }
    REPORT("ten million roads", UNIT_SECONDS, runs_seconds(&tenfold), runs_seconds(&usual),
           "a million", .within = 12);
    REPORT("peak memory", UNIT_BYTES, runs_bytes(&tenfold), runs_bytes(&usual), "a million");
}

static const struct row rows[] = {
    {"csv-read", csv_read, NULL, {&table_input}},
    {"csv-wide", csv_wide, NULL, {&table_input}},
    {"csv-rows", csv_rows, NULL, {&table_input, &tenfold_table_input}},
};

const struct suite csv_suite = {"csv", "Reading tables", rows, COUNT_OF(rows)};
