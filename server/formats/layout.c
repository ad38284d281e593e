#include "server/formats/layout.h"

#include "server/base/log.h"
#include "server/base/macros.h"
#include "server/formats/cell.h"

#include <stdio.h>
#include <string.h>

/* Of two columns that could take a role, the one of lower rank does. */
enum rank { RANK_PROPER, RANK_STAND_IN, RANK_SPOKEN_FOR, RANK_NONE = 2 * RANK_SPOKEN_FOR };

static const char *const other_names[ROLE_COUNT][5] = {
    [ROLE_FROM] = {"u", "source", "src", "from_node_id"},
    [ROLE_TO] = {"v", "target", "dst", "to_node_id"},
    [ROLE_ID] = {"link_id", "edge_id"},
    [ROLE_TWO_WAY] = {"directed", "oneway"},
    [ROLE_LENGTH] = {"distance", "weight", "cost"},
    [ROLE_TIME] = {"travel_time"},
};

struct casting {
    struct layout *layout;
    const struct table *table;
    const struct graph_options *options;
    int given[ROLE_COUNT]; /* by --column, as a header or a position */
    struct error *error;
};

static enum rank rank_by_name(const struct table *table, int column, enum role role) {
    static const enum role unnamed[] = {ROLE_FROM, ROLE_TO, ROLE_LENGTH};
    if (!table->has_header)
        return column < (int)COUNT_OF(unnamed) && unnamed[column] == role ? RANK_PROPER : RANK_NONE;
    if (header_is(table, column, role_name(role), true))
        return RANK_PROPER;
    for (const char *const *name = other_names[role]; *name; name++)
        if (header_is(table, column, *name, true))
            return role == ROLE_LENGTH ? RANK_STAND_IN : RANK_PROPER;
    return RANK_NONE;
}

static int find_header(const struct table *table, const char *name, int first) {
    for (int column = first; column < table->header.count; column++)
        if (header_is(table, column, name, false))
            return column;
    return TABLE_NO_COLUMN;
}

/* The column that a source names by its header or its position. */
static int find_source(const struct table *table, const char *source) {
    int column = find_header(table, source, 0);
    int64_t position;
    if (column == TABLE_NO_COLUMN && number_parse_plain(source, strlen(source), &position) &&
        position >= 1 && position <= table->header.count)
        return (int)position - 1;
    return column;
}

static bool names_end(const struct table *table, const struct graph_options *options,
                      enum role role) {
    const char *source = options->sources[role];
    if (source && find_source(table, source) != TABLE_NO_COLUMN)
        return table->header.filled > 1;
    role = source ? role_find(source, strlen(source)) : role;
    for (int column = 0; role != ROLE_COUNT && column < table->header.count; column++)
        if (rank_by_name(table, column, role) != RANK_NONE)
            return true;
    return false;
}

static enum header_match judge_header(const struct table *table, const void *options) {
    return names_end(table, options, ROLE_FROM) + names_end(table, options, ROLE_TO);
}

static bool refuse_rivals(const struct table *table, enum role role, int one, int other,
                          struct error *error) {
    int first = MIN(one, other);
    int second = MAX(one, other);
    return source_error_at(table->source, table->header.line, error,
                           "two columns could be %s: %s and %s; choose one with --column %s=%d or "
                           "--column %s=%d",
                           role_name(role), column_label(table, first).text,
                           column_label(table, second).text, role_name(role), first + 1,
                           role_name(role), second + 1);
}

static bool refuse_absence(const struct table *table, const struct graph_options *options,
                           enum role role, struct error *error) {
    const char *source = options->sources[role];
    if (source)
        return source_error_at(table->source, table->header.line, error,
                               "--column %s=%s names no header, position or role that the file "
                               "has; its columns are %s",
                               role_name(role), source, header_list(table).text);
    return source_error_at(
        table->source, table->header.line, error, "no column is %s; the columns are %s; %s",
        role_name(role), header_list(table).text,
        table->header.count < 2 ? "part them with commas, semicolons or tabs, or give --format if "
                                  "this is no CSV"
                                : "name the ends with --column from=HEADER --column to=HEADER, or "
                                  "give --no-header if this is a road");
}

static bool is_blank(const struct table *table, int column) {
    return table_cell(table, column).length == 0;
}

static bool add_blank(const struct casting *casting, int column, enum role role) {
    struct layout *layout = casting->layout;
    for (int i = 0; i < layout->blank_count; i++)
        if (layout->blanks[i].column == column)
            return true;
    if (layout->blank_count == LAYOUT_BLANKS_MAX)
        return source_error_at(casting->table->source, casting->table->header.line, casting->error,
                               "too many columns could be %s; choose one with --column",
                               role_name(role));
    layout->blanks[layout->blank_count++] = (struct layout_blank){column, role};
    return true;
}

/* A column that has another job gives way to one that has none. */
static enum rank rank_of(const struct casting *casting, int column, enum role role) {
    enum rank rank = rank_by_name(casting->table, column, role);
    bool spoken_for = column == casting->layout->cost;
    for (enum role other = 0; other < ROLE_COUNT; other++)
        spoken_for |= other != role && casting->given[other] == column;
    if (rank == RANK_NONE || !spoken_for)
        return rank;
    if (!casting->table->has_header)
        return role == ROLE_LENGTH ? RANK_NONE : rank;
    return rank == RANK_PROPER && role == ROLE_LENGTH ? rank : RANK_SPOKEN_FOR + rank;
}

/* The column that takes `role` when no option says otherwise. */
static bool find_default(const struct casting *casting, enum role role, int *chosen) {
    const struct table *table = casting->table;
    int best = 2 * RANK_NONE;
    *chosen = TABLE_NO_COLUMN;
    for (int column = 0; column < table->header.count; column++) {
        enum rank rank = rank_of(casting, column, role);
        int order = (int)rank + (is_blank(table, column) ? RANK_NONE : 0);
        if (rank != RANK_NONE && order < best) {
            best = order;
            *chosen = column;
        }
    }
    for (int column = 0; *chosen != TABLE_NO_COLUMN && column < table->header.count; column++) {
        if (column == *chosen || (int)rank_of(casting, column, role) > best % RANK_NONE)
            continue;
        if (!is_blank(table, column))
            return refuse_rivals(table, role, *chosen, column, casting->error);
        if (!add_blank(casting, column, role))
            return false;
    }
    return true;
}

static bool find_given(struct casting *casting) {
    for (enum role role = 0; role < ROLE_COUNT; role++) {
        const char *source = casting->options->sources[role];
        int column = source ? find_source(casting->table, source) : TABLE_NO_COLUMN;
        casting->given[role] = column;
        if (column == TABLE_NO_COLUMN || !header_is(casting->table, column, source, false))
            continue;
        int twin = find_header(casting->table, source, column + 1);
        if (twin != TABLE_NO_COLUMN)
            return refuse_rivals(casting->table, role, column, twin, casting->error);
    }
    return true;
}

static bool find_column(const struct casting *casting, enum role role, int *column) {
    const char *source = casting->options->sources[role];
    *column = casting->given[role];
    if (*column != TABLE_NO_COLUMN || (source && !*source))
        return true;
    enum role model = source ? role_find(source, strlen(source)) : role;
    if (model != ROLE_COUNT) {
        *column = casting->given[model];
        if (*column == TABLE_NO_COLUMN && !find_default(casting, model, column))
            return false;
    }
    return *column != TABLE_NO_COLUMN || (model == role && role > ROLE_TO) ||
           refuse_absence(casting->table, casting->options, role, casting->error);
}

static bool cast(const struct casting *casting, enum role role) {
    int *column = &casting->layout->columns[role];
    if (!find_column(casting, role, column))
        return false;
    bool absent_if_blank = role == ROLE_ID || (role >= ROLE_REVERSE_COST && !role_has_blanks(role));
    if (*column == TABLE_NO_COLUMN || !absent_if_blank || !is_blank(casting->table, *column))
        return true;
    int blank = *column;
    *column = TABLE_NO_COLUMN;
    return add_blank(casting, blank, role);
}

/* reverse_cost goes first, since it gives `cost` a job and takes that of the two_way column. */
static bool cast_all(struct casting *casting) {
    struct layout *layout = casting->layout;
    const struct table *table = casting->table;
    if (!find_given(casting) || !cast(casting, ROLE_REVERSE_COST))
        return false;
    int reverse = layout->columns[ROLE_REVERSE_COST];
    if (reverse != TABLE_NO_COLUMN && header_is(table, reverse, "reverse_cost", true))
        layout->cost = find_header(table, "cost", 0);
    if (layout->cost != TABLE_NO_COLUMN && is_blank(table, layout->cost)) {
        if (!add_blank(casting, layout->cost, ROLE_LENGTH))
            return false;
        layout->cost = TABLE_NO_COLUMN;
    }
    for (enum role role = 0; role < ROLE_COUNT; role++)
        if (role != ROLE_REVERSE_COST && !cast(casting, role))
            return false;
    if (reverse != TABLE_NO_COLUMN && layout->cost == TABLE_NO_COLUMN)
        layout->cost = layout->columns[ROLE_LENGTH];
    int ways = layout->columns[ROLE_TWO_WAY];
    if (ways != TABLE_NO_COLUMN && reverse != TABLE_NO_COLUMN) {
        log_event("%s: column %s is ignored, since reverse_cost gives each road's directions",
                  table->source->name, column_label(table, ways).text);
        layout->columns[ROLE_TWO_WAY] = TABLE_NO_COLUMN;
    } else if (ways != TABLE_NO_COLUMN) {
        bool oneway = header_is(table, ways, "oneway", false);
        layout->says_one_way = oneway || header_is(table, ways, "one_way", false) ||
                               header_is(table, ways, "directed", false);
        layout->may_be_doubled = oneway && !casting->options->sources[ROLE_TWO_WAY];
    }
    return true;
}

static bool is_position(const char *source) {
    int64_t position;
    return source && number_parse_plain(source, strlen(source), &position);
}

/* With both ends given by position, any line passes for a header, and a road would be lost. */
static bool check_header_is_no_road(const struct casting *casting) {
    const struct table *table = casting->table;
    const char *const *sources = casting->options->sources;
    if (!table->has_header || !is_position(sources[ROLE_FROM]) || !is_position(sources[ROLE_TO]))
        return true;
    for (enum role role = ROLE_FIRST_VALUE; role < ROLE_COUNT; role++) {
        int column = casting->given[role];
        if (column == TABLE_NO_COLUMN)
            continue;
        struct span header = table_row_cell(&table->header, column);
        struct decimal number;
        if (decimal_parse(header.text, header.length, '.', &number) ||
            decimal_parse(header.text, header.length, ',', &number))
            return source_error_at(table->source, table->header.line, casting->error,
                                   "the header %s is a number, so this line looks like a road; "
                                   "give --no-header, or name the columns",
                                   column_label(table, column).text);
    }
    return true;
}

static bool check_usable(const struct layout *layout, const struct table *table,
                         struct error *error) {
    const int *columns = layout->columns;
    if (columns[ROLE_FROM] == columns[ROLE_TO])
        return source_error_at(table->source, table->header.line, error,
                               "column %s is both from and to; set each with --column",
                               column_label(table, columns[ROLE_TO]).text);
    bool weighted =
        columns[ROLE_LENGTH] != TABLE_NO_COLUMN || columns[ROLE_TIME] != TABLE_NO_COLUMN;
    for (int i = 0; !weighted && i < layout->blank_count; i++)
        if (layout->blanks[i].role == ROLE_LENGTH || layout->blanks[i].role == ROLE_TIME)
            return column_error_at(table, table->row.line, layout->blanks[i].column, error,
                                   "the cell is blank, and every question needs a length or a "
                                   "time; fill it in, or name another with --column length=HEADER");
    if (weighted && columns[ROLE_REVERSE_COST] != TABLE_NO_COLUMN &&
        layout->cost == TABLE_NO_COLUMN)
        return column_error_at(
            table, table->header.line, columns[ROLE_REVERSE_COST], error,
            "reverse_cost is a length back, and no column is the length forward; name that with "
            "--column length=HEADER, and add --column time=length if both are times");
    return weighted || source_error_at(table->source, table->header.line, error,
                                       "no column is length or time, and every question needs one; "
                                       "the columns are %s; name one with --column length=HEADER "
                                       "or --column time=HEADER",
                                       header_list(table).text);
}

static bool want_all(const struct layout *layout, struct table *table, struct error *error) {
    for (enum role role = 0; role < ROLE_COUNT; role++)
        if (!table_want(table, layout->columns[role], error))
            return false;
    for (int i = 0; i < layout->blank_count; i++)
        if (!table_want(table, layout->blanks[i].column, error))
            return false;
    return table_want(table, layout->cost, error);
}

bool layout_read(struct layout *layout, struct table *table, struct source *source,
                 const struct graph_options *options, struct error *error) {
    bool found;
    bool ended = true;
    if (!table_open(table, source, options->no_header ? NULL : judge_header, options, &found,
                    error))
        return false;
    if (!found && table->header.filled > 0)
        return refuse_absence(table, options,
                              names_end(table, options, ROLE_FROM) ? ROLE_TO : ROLE_FROM, error);
    if (found && !table_next_row(table, &ended, error))
        return false;
    if (ended)
        return source_error(source, error,
                            "the file ends with no roads; check the export that wrote it");
    *layout = (struct layout){.cost = TABLE_NO_COLUMN, .first_line = table->row.line};
    struct casting casting = {.layout = layout, .table = table, .options = options, .error = error};
    return cast_all(&casting) && check_header_is_no_road(&casting) &&
           check_usable(layout, table, error) && want_all(layout, table, error);
}

bool layout_check_blanks(const struct layout *layout, const struct table *table,
                         struct error *error) {
    for (int i = 0; i < layout->blank_count; i++) {
        struct layout_blank blank = layout->blanks[i];
        if (is_blank(table, blank.column))
            continue;
        int rival = layout->columns[blank.role];
        if (rival != TABLE_NO_COLUMN && blank.role != ROLE_LENGTH)
            return refuse_rivals(table, blank.role, rival, blank.column, error);
        return column_error_at(table, layout->first_line, blank.column, error,
                               "the cell is blank, though line %" PRIu64 " has \"%s\"; fill it in, "
                               "or set another column or none with --column %s=",
                               table->row.line, cell_excerpt(table, blank.column).text,
                               role_name(blank.role));
    }
    return true;
}

static void log_blank(const struct table *table, int column) {
    log_event("%s: column %s is blank throughout, and counts as absent", table->source->name,
              column_label(table, column).text);
}

void layout_drop_blank(struct layout *layout, const struct table *table, enum role role) {
    log_blank(table, layout->columns[role]);
    layout->columns[role] = TABLE_NO_COLUMN;
}

void layout_log(const struct layout *layout, const struct table *table) {
    char list[ROLE_COUNT * (sizeof(struct column_label) + sizeof ", closure_cost=")] = "";
    size_t used = 0;
    for (enum role role = 0; role < ROLE_COUNT; role++)
        if (layout->columns[role] != TABLE_NO_COLUMN)
            used +=
                (size_t)snprintf(list + used, sizeof list - used, "%s%s=%s", used ? ", " : "",
                                 role_name(role), column_label(table, layout->columns[role]).text);
    const char *name = table->source->name;
    log_event("%s: csv columns: %s", name, list);
    for (int i = 0; i < layout->blank_count; i++)
        log_blank(table, layout->blanks[i].column);
    if (layout->columns[ROLE_REVERSE_COST] != TABLE_NO_COLUMN &&
        layout->columns[ROLE_LENGTH] != TABLE_NO_COLUMN &&
        layout->columns[ROLE_LENGTH] != layout->cost)
        log_event("%s: each road has one length for both ways, and the signs of cost and "
                  "reverse_cost give its directions; --column length=cost makes those the lengths",
                  name);
}
