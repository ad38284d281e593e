#include "server/formats/nodes.h"

#include "server/base/log.h"
#include "server/base/macros.h"
#include "server/formats/array.h"
#include "server/formats/cell.h"
#include "server/formats/dimacs.h"
#include "server/formats/id_column.h"

#include <stdio.h>

enum field { FIELD_LONGITUDE, FIELD_LATITUDE, FIELD_ID, FIELD_COUNT };
enum { FIRST_ROOM = 1024, DIMACS_DECIMALS = 6, UNITS_PER_DEGREE = 10000000 };

/* In order of preference: a projected OSMnx table has `lon` beside `x`, and GMNS a `name` beside
 * `node_id`. */
static const char *const field_names[FIELD_COUNT][8] = {
    [FIELD_LONGITUDE] = {"longitude", "lon", "lng", "long", "x_coord", "x"},
    [FIELD_LATITUDE] = {"latitude", "lat", "y_coord", "y"},
    [FIELD_ID] = {"node_id", "osmid", "id", "node", "name"},
};

struct node_row {
    struct coordinate place;
    uint64_t line;
};

struct atlas {
    struct source source;
    struct ids names;
    struct node_row *rows;
    uint32_t *positions; /* by row, in `names` */
    uint32_t count;
    uint32_t room;
    struct coordinate *places; /* by position */
    struct error fault;        /* why the coordinates are of no use; empty if they are */
};

static bool to_degrees(const struct decimal *number, int limit, int32_t *units) {
    int64_t magnitude;
    if (!decimal_scale(number, COORDINATE_DECIMALS, ROUND_HALF_UP, &magnitude) ||
        magnitude > (int64_t)limit * UNITS_PER_DEGREE)
        return false;
    *units = (int32_t)(number->negative ? -magnitude : magnitude);
    return true;
}

/* `pair` is a longitude and a latitude, or NULL; `texts` are the same as written. */
static bool add_row(struct atlas *atlas, const struct decimal *pair, const struct span *texts,
                    struct error *error) {
    if (atlas->count == GRAPH_NODES_MAX)
        return source_error(&atlas->source, error,
                            "the file passes the limit of %d nodes; split it", GRAPH_NODES_MAX);
    if (atlas->count == atlas->room) {
        atlas->room = MAX(atlas->room * 2, FIRST_ROOM);
        if (!ARRAY_RESIZE(atlas->rows, atlas->room) || !ARRAY_RESIZE(atlas->positions, atlas->room))
            return error_out_of_memory(error);
    }
    struct coordinate place = {COORDINATE_NONE, 0};
    if (pair && !*atlas->fault.message &&
        !(to_degrees(&pair[0], 180, &place.longitude) && to_degrees(&pair[1], 90, &place.latitude)))
        error_format(&atlas->fault,
                     "%s: line %" PRIu64 ": %s%s%s is no longitude and latitude, so the file is "
                     "projected or has the two swapped; export the nodes in WGS 84 (EPSG:4326)",
                     atlas->source.name, atlas->source.line,
                     text_excerpt(texts[0].text, texts[0].length).text, texts[1].length ? ", " : "",
                     text_excerpt(texts[1].text, texts[1].length).text);
    atlas->rows[atlas->count++] = (struct node_row){place, atlas->source.line};
    return true;
}

static struct decimal from_millionths(int64_t value) {
    uint64_t magnitude = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    return (struct decimal){magnitude, -DIMACS_DECIMALS, TAIL_NONE, value < 0};
}

static bool read_dimacs(struct atlas *atlas, struct error *error) {
    struct source *source = &atlas->source;
    struct span line;
    int64_t promised = 0;
    if (!dimacs_next_line(source, &line, error) ||
        !dimacs_parse(source, line.text ? line : (struct span){"", 0}, "p aux sp co NODES",
                      &promised, error))
        return false;
    while (dimacs_next_line(source, &line, error)) {
        if (!line.text)
            return atlas->count == promised ||
                   source_error(source, error,
                                "the file has %" PRIu32 " nodes, and promises %" PRId64
                                "; copy it again, or correct the \"p\" line",
                                atlas->count, promised);
        int64_t node[3] = {0};
        if (!dimacs_parse(source, line, "v NODE LONGITUDE LATITUDE", node, error) ||
            !add_row(atlas, (struct decimal[]){from_millionths(node[1]), from_millionths(node[2])},
                     (struct span[]){line, {"", 0}}, error))
            return false;
        uint32_t position = ids_intern(&atlas->names, (struct id){.number = node[0]});
        if (position == ID_NONE)
            return error_out_of_memory(error);
        atlas->positions[atlas->count - 1] = position;
    }
    return false;
}

/* The first column of the best name; `*twin` is a second of that name. */
static int find_field(const struct table *table, enum field field, int *twin) {
    int found = *twin = TABLE_NO_COLUMN;
    for (const char *const *name = field_names[field]; *name && found == TABLE_NO_COLUMN; name++)
        for (int column = 0; column < table->header.count; column++)
            if (header_is(table, column, *name, false))
                *(found == TABLE_NO_COLUMN ? &found : twin) = column;
    return found;
}

static enum header_match judge_header(const struct table *table, const void *unused) {
    (void)unused;
    int count = 0;
    for (int field = 0, twin; field < FIELD_COUNT; field++)
        count += find_field(table, (enum field)field, &twin) != TABLE_NO_COLUMN;
    return count == FIELD_COUNT ? MATCH_ALL : count > 0 ? MATCH_SOME : MATCH_NONE;
}

static bool open_table(struct table *table, struct source *source, int *columns,
                       struct error *error) {
    bool found;
    if (!table_open(table, source, judge_header, NULL, &found, error))
        return false;
    if (!found)
        return source_error_at(source, table->header.line, error,
                               "a table of nodes needs an id (node_id, osmid, id or name), a "
                               "longitude (lon, x_coord or x) and a latitude (lat, y_coord or y); "
                               "rename its columns, which are %s",
                               header_list(table).text);
    for (int field = 0, twin; field < FIELD_COUNT; field++) {
        columns[field] = find_field(table, (enum field)field, &twin);
        if (twin != TABLE_NO_COLUMN)
            return source_error_at(source, table->header.line, error,
                                   "columns %d and %d are both %s; remove or rename one",
                                   columns[field] + 1, twin + 1, column_label(table, twin).text);
        if (!table_want(table, columns[field], error))
            return false;
    }
    log_event("%s: node columns: id=%s, longitude=%s, latitude=%s", source->name,
              column_label(table, columns[FIELD_ID]).text,
              column_label(table, columns[FIELD_LONGITUDE]).text,
              column_label(table, columns[FIELD_LATITUDE]).text);
    return true;
}

/* Degrees never reach a thousand, so the notation needs no check. */
static bool read_place(struct atlas *atlas, const struct table *table, const int *columns,
                       struct notation *notation, struct error *error) {
    struct span texts[2] = {table_cell(table, columns[0]), table_cell(table, columns[1])};
    if (texts[0].length == 0 && texts[1].length == 0)
        return add_row(atlas, NULL, texts, error);
    struct decimal pair[2];
    for (int i = 0; i < 2; i++) {
        if (texts[i].length == 0)
            return column_error_at(table, table->row.line, columns[i], error,
                                   "the cell is blank; give the node both coordinates, or neither");
        if (!cell_number(table, columns[i], notation, &pair[i], error))
            return false;
    }
    return add_row(atlas, pair, texts, error);
}

static bool read_table(struct atlas *atlas, struct error *error) {
    struct table table;
    struct notation notation = {0};
    int columns[FIELD_COUNT] = {0};
    bool ended = false;
    bool ok = open_table(&table, &atlas->source, columns, error);
    struct id_column ids = {.column = columns[FIELD_ID], .names = &atlas->names};
    while (ok && (ok = table_next_row(&table, &ended, error)) && !ended)
        ok = id_column_add(&ids, &table, error) &&
             read_place(atlas, &table, columns, &notation, error);
    memory_free(atlas->positions);
    atlas->positions = NULL;
    ok = ok && id_columns_index(&ids, 1, &table, &atlas->positions, error);
    id_column_finish(&ids);
    table_close(&table);
    return ok;
}

static bool place_nodes(struct atlas *atlas, struct error *error) {
    atlas->places = memory_alloc(MEMORY_GRAPH, atlas->names.count, sizeof *atlas->places);
    if (!atlas->places)
        return error_out_of_memory(error);
    for (uint32_t position = 0; position < atlas->names.count; position++)
        atlas->places[position] = (struct coordinate){COORDINATE_NONE, 0};
    for (uint32_t row = 0; row < atlas->count && !*atlas->fault.message; row++) {
        struct coordinate *place = &atlas->places[atlas->positions[row]];
        struct coordinate given = atlas->rows[row].place;
        if (place->longitude == COORDINATE_NONE)
            *place = given;
        else if (given.longitude != COORDINATE_NONE && memcmp(place, &given, sizeof given) != 0)
            return source_error_at(&atlas->source, atlas->rows[row].line, error,
                                   "node %s has other coordinates on an earlier line; remove one",
                                   id_text(ids_get(&atlas->names, atlas->positions[row])).text);
    }
    return true;
}

static bool set_fault(struct graph *graph, const char *fault, struct error *error) {
    memory_free(graph->coordinates);
    graph->coordinates = NULL;
    graph->coordinates_fault = memory_alloc(MEMORY_GRAPH, strlen(fault) + 1, 1);
    if (!graph->coordinates_fault)
        return error_out_of_memory(error);
    memcpy(graph->coordinates_fault, fault, strlen(fault) + 1);
    return true;
}

/* What to log for all of a file's graphs at once. */
struct tally {
    uint64_t nodes;
    uint64_t missing;
    struct text_excerpt first_missing;
};

static bool attach(const struct atlas *atlas, struct graph *graph, struct tally *tally,
                   struct error *error) {
    if (*atlas->fault.message)
        return set_fault(graph, atlas->fault.message, error);
    graph->coordinates = memory_alloc(MEMORY_GRAPH, graph->nodes.count, sizeof *graph->coordinates);
    if (!graph->coordinates)
        return error_out_of_memory(error);
    uint32_t placed = 0;
    for (uint32_t node = 0; node < graph->nodes.count; node++) {
        struct id id = ids_get(&graph->nodes, node);
        uint32_t position = ids_find(&atlas->names, id);
        graph->coordinates[node] =
            position == ID_NONE ? (struct coordinate){COORDINATE_NONE, 0} : atlas->places[position];
        if (graph->coordinates[node].longitude != COORDINATE_NONE)
            placed++;
        else if (tally->missing++ == 0)
            tally->first_missing = id_text(id);
    }
    tally->nodes += graph->nodes.count;
    if (placed > 0)
        return true;
    struct error fault;
    error_format(&fault,
                 "%s: it has coordinates for none of the graph's nodes; give --nodes the file that "
                 "was exported with the roads",
                 atlas->source.name);
    return set_fault(graph, fault.message, error);
}

bool nodes_attach(const char *path, struct graph *graphs, size_t graph_count, struct error *error) {
    struct atlas atlas = {0};
    struct tally tally = {0};
    bool ok = source_open(&atlas.source, path, error) &&
              (dimacs_recognise(source_preview(&atlas.source)) ? read_dimacs : read_table)(&atlas,
                                                                                           error) &&
              place_nodes(&atlas, error);
    for (size_t i = 0; ok && i < graph_count; i++)
        ok = attach(&atlas, &graphs[i], &tally, error);
    if (ok && *atlas.fault.message)
        log_event("%s; until then, there are no maps", atlas.fault.message);
    else if (ok && tally.missing > 0)
        log_event("%s: warning: %" PRIu64 " of %" PRIu64 " nodes have no coordinates, such as %s",
                  atlas.source.name, tally.missing, tally.nodes, tally.first_missing.text);
    else if (ok)
        log_event("%s: all %" PRIu64 " nodes have coordinates", atlas.source.name, tally.nodes);
    source_close(&atlas.source);
    ids_finish(&atlas.names);
    memory_free(atlas.rows);
    memory_free(atlas.positions);
    memory_free(atlas.places);
    return ok;
}
