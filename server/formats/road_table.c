#include "server/formats/road_table.h"

#include "protocol/digits.h"
#include "server/base/log.h"
#include "server/base/macros.h"
#include "server/formats/array.h"
#include "server/formats/cell.h"
#include "server/formats/complete.h"
#include "server/formats/doubled_rows.h"
#include "server/formats/id_column.h"
#include "server/formats/layout.h"
#include "server/formats/similar_ids.h"

/* Until the ends have positions, which can then change places. */
enum { WAYS_REVERSED = WAYS_BOTH + 1 };
enum { FIRST_ROOM = 1024 };

struct reading {
    struct table table;
    struct layout layout;
    struct notation notation;
    struct id_column ends[2];
    struct id_column road_ids;
    struct ids road_names;
    struct exact_columns exact;
    bool has_value[ROLE_COUNT];
    struct decimal day;
    uint32_t count;
    uint32_t room;
    struct graph *graph;
    struct error *error;
};

/* A row's cost in each direction, where the table has a reverse_cost. */
struct costs {
    struct decimal forward;
    struct decimal backward;
};

static bool has_role(const struct reading *reading, enum role role) {
    return reading->layout.columns[role] != TABLE_NO_COLUMN;
}

static bool make_room(struct reading *reading) {
    if (reading->count == GRAPH_ROADS_MAX)
        return source_error(reading->table.source, reading->error,
                            "the file passes the limit of %d roads; split the network",
                            GRAPH_ROADS_MAX);
    uint32_t room = MIN(MAX(reading->room * 2, FIRST_ROOM), GRAPH_ROADS_MAX);
    bool ok = ARRAY_RESIZE(reading->graph->ways, room);
    for (enum role role = ROLE_FIRST_VALUE; ok && role < ROLE_COUNT; role++) {
        enum column column = role_column(role);
        if (!has_role(reading, role))
            continue;
        ok = ARRAY_RESIZE(reading->exact.forward[column], room);
        if (ok && column < WEIGHT_COUNT && reading->layout.columns[role] == reading->layout.cost)
            ok = ARRAY_RESIZE(reading->exact.backward[column], room);
    }
    reading->room = room;
    return ok || error_out_of_memory(reading->error);
}

static bool read_number(struct reading *reading, int column, struct decimal *number) {
    const struct table *table = &reading->table;
    if (table_cell(table, column).length == 0)
        return column_error_at(table, table->row.line, column, reading->error,
                               "the cell is blank, though earlier rows have a value; fill it in, "
                               "or remove the row");
    return cell_number(table, column, &reading->notation, number, reading->error);
}

static bool read_costs(struct reading *reading, struct costs *costs, uint8_t *ways) {
    const struct layout *layout = &reading->layout;
    if (!read_number(reading, layout->cost, &costs->forward) ||
        !read_number(reading, layout->columns[ROLE_REVERSE_COST], &costs->backward))
        return false;
    if (costs->forward.negative) {
        *ways = costs->backward.negative ? WAYS_NONE : WAYS_REVERSED;
        costs->forward = costs->backward.negative ? (struct decimal){0} : costs->backward;
    } else {
        *ways = costs->backward.negative ? WAYS_ONE : WAYS_BOTH;
    }
    if (*ways != WAYS_BOTH)
        costs->backward = costs->forward;
    return true;
}

static bool read_ways(struct reading *reading, struct costs *costs) {
    uint8_t *ways = &reading->graph->ways[reading->count];
    if (has_role(reading, ROLE_REVERSE_COST))
        return read_costs(reading, costs, ways);
    int column = reading->layout.columns[ROLE_TWO_WAY];
    *ways = WAYS_ONE;
    if (column == TABLE_NO_COLUMN || table_cell(&reading->table, column).length == 0)
        return true;
    bool truth;
    if (!cell_truth(&reading->table, column, &truth, reading->error))
        return false;
    reading->has_value[ROLE_TWO_WAY] = true;
    *ways = truth != reading->layout.says_one_way ? WAYS_BOTH : WAYS_ONE;
    return true;
}

static bool check_fits(const struct reading *reading, int column, const struct decimal *value) {
    int64_t whole;
    return (value->exponent <= 0 && value->digits < INT64_MAX) ||
           decimal_scale(value, 0, ROUND_HALF_UP, &whole) ||
           cell_error(&reading->table, column, reading->error,
                      "does not fit in 64 bits; use a larger unit, or remove the row");
}

static bool read_value(struct reading *reading, enum role role, const struct costs *costs) {
    const struct table *table = &reading->table;
    int column = reading->layout.columns[role];
    enum column target = role_column(role);
    struct decimal *value = &reading->exact.forward[target][reading->count];
    if (role_has_blanks(role) && table_cell(table, column).length == 0) {
        *value = CELL_BLANK;
        return true;
    }
    reading->has_value[role] = true;
    if (column == reading->layout.cost) {
        *value = costs->forward;
        if (target < WEIGHT_COUNT)
            reading->exact.backward[target][reading->count] = costs->backward;
        int reverse = reading->layout.columns[ROLE_REVERSE_COST];
        bool reversed = reading->graph->ways[reading->count] == WAYS_REVERSED;
        return check_fits(reading, reversed ? reverse : column, value) &&
               (target >= WEIGHT_COUNT || check_fits(reading, reverse, &costs->backward));
    }
    if (!(role == ROLE_OPENS || role == ROLE_CLOSES
              ? cell_time_of_day(table, column, &reading->notation, value, reading->error)
              : read_number(reading, column, value)))
        return false;
    if (value->negative)
        return cell_error(table, column, reading->error,
                          "is negative, and %s must be zero or more; correct it, or remove the row",
                          role_name(role));
    return check_fits(reading, column, value);
}

/* Like memcmp, for two that are not negative. */
static int compare_decimals(struct decimal one, struct decimal other) {
    if (one.digits > 0 && other.digits > 0) {
        for (; one.exponent > other.exponent && one.digits < powers_of_ten[18]; one.exponent--)
            one.digits *= 10;
        for (; other.exponent > one.exponent && other.digits < powers_of_ten[18]; other.exponent--)
            other.digits *= 10;
        if (one.exponent != other.exponent)
            return one.exponent - other.exponent;
    }
    return one.digits == other.digits ? one.tail - other.tail : one.digits < other.digits ? -1 : 1;
}

static struct decimal window_end(const struct reading *reading, enum column column,
                                 struct decimal blank) {
    const struct decimal *cells = reading->exact.forward[column];
    return cells && !cells[reading->count].negative ? cells[reading->count] : blank;
}

static bool check_window(const struct reading *reading) {
    const struct table *table = &reading->table;
    const int *columns = reading->layout.columns;
    struct decimal opens = window_end(reading, COLUMN_OPENS, (struct decimal){0});
    struct decimal closes = window_end(reading, COLUMN_CLOSES, reading->day);
    bool opens_late = compare_decimals(opens, reading->day) >= 0;
    if (opens_late || compare_decimals(closes, reading->day) > 0) {
        int64_t day = 0;
        int places = MIN(decimal_places(&reading->day), NUMBER_DECIMALS_MAX);
        decimal_scale(&reading->day, places, ROUND_HALF_UP, &day);
        return cell_error(
            table, columns[opens_late ? ROLE_OPENS : ROLE_CLOSES], reading->error,
            "lies outside the day, which lasts %s; write a time after midnight as "
            "on a clock, like 00:00 or 01:30, or set --day; a clock time counts seconds",
            number_text(day, places).text);
    }
    return compare_decimals(opens, closes) != 0 ||
           cell_error(table, columns[ROLE_CLOSES], reading->error,
                      "is also when the road opens, which may mean always or never; leave both "
                      "blank for a road that is open all day, and remove one that never is");
}

static bool read_road(struct reading *reading) {
    const struct table *table = &reading->table;
    struct costs costs = {0};
    if ((reading->count == reading->room && !make_room(reading)) ||
        !layout_check_blanks(&reading->layout, table, reading->error) ||
        !id_column_add(&reading->ends[0], table, reading->error) ||
        !id_column_add(&reading->ends[1], table, reading->error) ||
        (has_role(reading, ROLE_ID) && !id_column_add(&reading->road_ids, table, reading->error)) ||
        !read_ways(reading, &costs))
        return false;
    for (enum role role = ROLE_FIRST_VALUE; role < ROLE_COUNT; role++)
        if (has_role(reading, role) && !read_value(reading, role, &costs))
            return false;
    if ((has_role(reading, ROLE_OPENS) || has_role(reading, ROLE_CLOSES)) && !check_window(reading))
        return false;
    reading->count++;
    return true;
}

static bool read_roads(struct reading *reading) {
    const int *columns = reading->layout.columns;
    struct ids *nodes = &reading->graph->nodes;
    reading->ends[0] = (struct id_column){.column = columns[ROLE_FROM], .names = nodes};
    reading->ends[1] = (struct id_column){.column = columns[ROLE_TO], .names = nodes};
    reading->road_ids =
        (struct id_column){.column = columns[ROLE_ID], .names = &reading->road_names};
    for (bool ended = false; !ended;)
        if (!read_road(reading) || !table_next_row(&reading->table, &ended, reading->error))
            return false;
    return notation_check(&reading->notation, &reading->table, reading->error);
}

static bool name_nodes_and_roads(struct reading *reading) {
    struct graph *graph = reading->graph;
    uint32_t *ends[2] = {NULL, NULL};
    bool ok = id_columns_index(reading->ends, 2, &reading->table, ends, reading->error);
    graph->from = ends[0];
    graph->to = ends[1];
    if (!ok)
        return false;
    if (graph->nodes.count > GRAPH_NODES_MAX)
        return error_set(reading->error, "%s: the file passes the limit of %d nodes; split it",
                         reading->table.source->name, GRAPH_NODES_MAX);
    bool has_text = reading->ends[0].has_text || reading->ends[1].has_text;
    if (has_text && !similar_ids_warn(&graph->nodes, reading->table.source->name))
        return error_out_of_memory(reading->error);
    for (uint32_t road = 0; road < reading->count; road++) {
        if (graph->ways[road] == WAYS_REVERSED) {
            uint32_t from = graph->from[road];
            graph->from[road] = graph->to[road];
            graph->to[road] = from;
            graph->ways[road] = WAYS_ONE;
        }
    }
    if (has_role(reading, ROLE_ID))
        return id_column_list(&reading->road_ids, &reading->table, &graph->roads, reading->error);
    graph->roads = (struct ids){.count = reading->count, .first = 1};
    return true;
}

static void drop_blank_columns(struct reading *reading) {
    for (enum role role = ROLE_TWO_WAY; role < ROLE_COUNT; role++) {
        if (role == ROLE_REVERSE_COST || !has_role(reading, role) || reading->has_value[role])
            continue;
        layout_drop_blank(&reading->layout, &reading->table, role);
        if (role >= ROLE_FIRST_VALUE) {
            memory_free(reading->exact.forward[role_column(role)]);
            reading->exact.forward[role_column(role)] = NULL;
        }
    }
}

static bool settle_oneway(struct reading *reading) {
    struct graph *graph = reading->graph;
    bool doubled = false;
    if (!reading->layout.may_be_doubled || !has_role(reading, ROLE_TWO_WAY))
        return true;
    if (!doubled_rows_detect(graph, &doubled))
        return error_out_of_memory(reading->error);
    if (doubled) {
        memset(graph->ways, WAYS_ONE, graph->roads.count);
        reading->layout.columns[ROLE_TWO_WAY] = TABLE_NO_COLUMN;
        log_event(
            "%s: column \"oneway\" is ignored, since most two-way streets have a row for each "
            "direction already, as in OSMnx exports",
            reading->table.source->name);
    }
    return true;
}

bool road_table_read(struct source *source, const struct graph_options *options,
                     struct graph *graph, struct error *error) {
    struct reading reading = {.day = graph_options_day(options, 0), .graph = graph, .error = error};
    bool ok = layout_read(&reading.layout, &reading.table, source, options, error) &&
              read_roads(&reading) && name_nodes_and_roads(&reading);
    id_column_finish(&reading.ends[0]);
    id_column_finish(&reading.ends[1]);
    id_column_finish(&reading.road_ids);
    ids_finish(&reading.road_names);
    if (ok)
        drop_blank_columns(&reading);
    ok = ok && settle_oneway(&reading);
    if (ok)
        layout_log(&reading.layout, &reading.table);
    table_close(&reading.table);
    ok = ok && graph_complete_table(graph, &reading.exact, options, source->name, error);
    exact_columns_finish(&reading.exact);
    return ok;
}
