#include "server/formats/problem_outline.h"

#include "server/base/memory.h"
#include "server/formats/input_limits.h"
#include "server/graph/graph.h"

#include <inttypes.h>
#include <string.h>

enum { HIGHWAY_CASES_MAX = 1000000 };

struct outline {
    struct problem *problem;
    struct row_cursor cursor;
    bool needs_queries;
    int64_t spare_nodes;
    struct error *error;
};

static struct field any_size(const char *name) {
    return (struct field){name, 0, INT64_MAX};
}

static struct field a_node(const char *name, const struct problem_case *item) {
    return (struct field){name, item->first_node, item->first_node + item->node_count - 1};
}

struct row_layout problem_road_layout(enum file_format format, const struct problem_case *item) {
    static const char *const names[][2] = {
        [FORMAT_GRUFF] = {"the length", "the closure cost"},
        [FORMAT_ESCAPE] = {"the time", "the closing time"},
        [FORMAT_HIGHWAY] = {"the time", "the upgrade's gain"},
        [FORMAT_THAILAND] = {"the length", "the temperature"},
    };
    struct row_layout layout = {"a road",
                                4,
                                {a_node("the first node", item), a_node("the second node", item),
                                 any_size(names[format][0]), any_size(names[format][1])}};
    if (format == FORMAT_ESCAPE)
        layout.fields[3] = (struct field){names[format][1], 1, item->day};
    return layout;
}

struct row_layout problem_query_layout(enum file_format format, const struct problem_case *item) {
    if (format != FORMAT_ESCAPE)
        return (struct row_layout){
            "a query",
            1,
            {any_size(format == FORMAT_GRUFF ? "the limit" : "the count of upgrades")}};
    return (struct row_layout){"a query",
                               3,
                               {a_node("the first node", item),
                                a_node("the second node", item),
                                {"the departure", 0, item->day - 1}}};
}

static void take_nothing(void *context, const struct row_batch *batch, size_t thread) {
    (void)context;
    (void)batch;
    (void)thread;
}

bool problem_check_rows(const struct problem *problem, struct row_run run, struct row_layout layout,
                        struct error *error) {
    struct row_reader reader = {.take = take_nothing};
    return rows_read(&problem->rows, run.start, run.count, &layout, &reader, error);
}

static size_t rows_left(const struct outline *outline) {
    return outline->problem->rows.count - outline->cursor.row;
}

/* Puts the place in front of the message that is set. */
static bool fail_at(const struct outline *outline, struct row_cursor cursor) {
    const struct rows *rows = &outline->problem->rows;
    return error_set(outline->error, "%s: line %zu: %s", rows->file->name, rows_line(rows, cursor),
                     outline->error->message);
}

static bool read_row(struct outline *outline, struct row_layout layout, int64_t *values) {
    return rows_read_one(&outline->problem->rows, &outline->cursor, &layout, values,
                         outline->error);
}

static bool take_run(struct outline *outline, struct row_cursor promise, int64_t count,
                     const char *what, struct row_run *run) {
    const struct rows *rows = &outline->problem->rows;
    size_t left = rows_left(outline);
    if ((uint64_t)count > left) {
        error_format(outline->error,
                     "%" PRId64 " %s are promised here, but the file ends at line %zu, with only "
                     "%zu more; correct the count, or fetch the file again if it was cut short",
                     count, what, rows_line(rows, rows_skip(rows, outline->cursor, left)), left);
        return fail_at(outline, promise);
    }
    *run = (struct row_run){outline->cursor, (size_t)count};
    outline->cursor = rows_skip(rows, outline->cursor, run->count);
    return true;
}

/* Every format's header starts with the counts of nodes and roads. */
static bool read_header(struct outline *outline, struct row_layout layout, int64_t *values,
                        struct problem_case *item) {
    struct row_cursor header = outline->cursor;
    layout.name = "the header";
    layout.fields[0] = (struct field){"the count of nodes", 1, GRAPH_NODES_MAX};
    layout.fields[1] = (struct field){"the count of roads", 0, GRAPH_ROADS_MAX};
    if (!read_row(outline, layout, values))
        return false;
    item->node_count = (uint32_t)values[0];
    outline->spare_nodes += 2 * values[1] - values[0];
    if (outline->spare_nodes >= 0)
        return true;
    error_format(outline->error,
                 "%" PRId64 " nodes are far more than %" PRId64 " roads can join; correct the "
                 "count, or save the roads as CSV, where ids may have gaps",
                 values[0], values[1]);
    return fail_at(outline, header);
}

static bool ends_after_roads(const struct outline *outline) {
    return rows_left(outline) == 0 && !outline->needs_queries;
}

static bool take_counted_queries(struct outline *outline, struct problem_case *item) {
    struct row_cursor promise = outline->cursor;
    struct row_layout layout = {"the count of queries", 1, {any_size("the count of queries")}};
    int64_t count;
    return ends_after_roads(outline) ||
           (read_row(outline, layout, &count) &&
            take_run(outline, promise, count, "queries", &item->queries));
}

static bool outline_gruff(struct outline *outline, struct problem_case *item) {
    struct row_cursor header = outline->cursor;
    struct row_layout layout = {
        .field_count = 4, .fields[2] = any_size("the start"), .fields[3] = any_size("the end")};
    int64_t values[ROW_FIELDS_MAX];
    item->first_node = 1;
    if (!read_header(outline, layout, values, item))
        return false;
    /* Again, now that the nodes are known. */
    outline->cursor = header;
    layout.fields[0] = layout.fields[1] = any_size("a count");
    layout.fields[2] = a_node("the start", item);
    layout.fields[3] = a_node("the end", item);
    if (!read_row(outline, layout, values))
        return false;
    item->ends[0] = values[2];
    item->ends[1] = values[3];
    return take_run(outline, header, values[1], "roads", &item->roads) &&
           take_counted_queries(outline, item);
}

static bool outline_escape(struct outline *outline, struct problem_case *item) {
    struct row_cursor header = outline->cursor;
    struct row_layout layout = {.field_count = 4,
                                .fields[2] = {"the day", 1, DISTANCE_NONE / 4},
                                .fields[3] = any_size("the count of queries")};
    int64_t values[ROW_FIELDS_MAX];
    if (!read_header(outline, layout, values, item))
        return false;
    item->day = values[2];
    return take_run(outline, header, values[1], "roads", &item->roads) &&
           (ends_after_roads(outline) ||
            take_run(outline, header, values[3], "queries", &item->queries));
}

static bool outline_highway(struct outline *outline, struct problem_case *item) {
    struct row_cursor header = outline->cursor;
    int64_t values[ROW_FIELDS_MAX];
    if (!read_header(outline, (struct row_layout){.field_count = 2}, values, item))
        return false;
    item->first_node = item->ends[0] = 1;
    item->ends[1] = item->node_count;
    return take_run(outline, header, values[1], "roads", &item->roads) &&
           take_counted_queries(outline, item);
}

static bool outline_thailand(struct outline *outline, struct problem_case *item) {
    struct row_cursor header = outline->cursor;
    int64_t values[ROW_FIELDS_MAX];
    if (!read_header(outline, (struct row_layout){.field_count = 2}, values, item))
        return false;
    struct row_layout ends = {"the trip", 2, {a_node("the start", item), a_node("the end", item)}};
    return read_row(outline, ends, item->ends) &&
           take_run(outline, header, values[1], "roads", &item->roads);
}

static bool read_case_count(struct outline *outline, int64_t *count) {
    struct row_layout layout = {
        "the count of cases", 1, {{"the count of cases", 1, HIGHWAY_CASES_MAX}}};
    struct row_cursor promise = outline->cursor;
    struct row_run ignored;
    if (!read_row(outline, layout, count))
        return false;
    struct outline trial = *outline;
    return take_run(&trial, promise, *count, "cases", &ignored);
}

static bool outline_as(struct problem *problem, enum file_format format, bool needs_queries,
                       struct error *error) {
    static bool (*const outline_case[])(struct outline *, struct problem_case *) = {
        [FORMAT_GRUFF] = outline_gruff,
        [FORMAT_ESCAPE] = outline_escape,
        [FORMAT_HIGHWAY] = outline_highway,
        [FORMAT_THAILAND] = outline_thailand,
    };
    struct outline outline = {problem, rows_start(&problem->rows), needs_queries,
                              INPUT_SPARE_NODES_MAX, error};
    int64_t count = 1;
    problem->format = format;
    if (format == FORMAT_HIGHWAY && !read_case_count(&outline, &count))
        return false;
    if (count > 1) {
        memory_free(problem->cases);
        problem->cases = memory_alloc(MEMORY_GRAPH, (size_t)count, sizeof *problem->cases);
        if (!problem->cases)
            return error_out_of_memory(error);
    }
    for (problem->case_count = 0; problem->case_count < (size_t)count; problem->case_count++) {
        struct problem_case *item = &problem->cases[problem->case_count];
        *item = (struct problem_case){0};
        if (!outline_case[format](&outline, item))
            return false;
    }
    if (rows_left(&outline) == 0)
        return true;
    error_format(error,
                 "by its counts this %s file ends before this line, but %zu more follow; correct "
                 "the counts, or remove the lines",
                 format_name(format), rows_left(&outline));
    return fail_at(&outline, outline.cursor);
}

static bool fits(struct problem *problem, enum file_format format, struct error *error) {
    return outline_as(problem, format, false, error) &&
           problem_check_rows(problem, problem->cases->roads,
                              problem_road_layout(format, problem->cases), error);
}

/* With no query to tell them apart, it is the one whose ranges the roads keep to. */
static bool choose_by_roads(struct problem *problem, enum file_format *format,
                            struct error *error) {
    struct error as_gruff;
    struct error as_escape;
    bool is_gruff = fits(problem, FORMAT_GRUFF, &as_gruff);
    bool is_escape = fits(problem, FORMAT_ESCAPE, &as_escape);
    *format = is_gruff ? FORMAT_GRUFF : FORMAT_ESCAPE;
    if (is_gruff && is_escape)
        return error_set(error,
                         "%s could be a gruff file or an escape file, since no query follows its "
                         "roads; say which with --format",
                         problem->rows.file->name);
    if (is_gruff || is_escape)
        return true;
    if (strcmp(as_gruff.message, as_escape.message) == 0)
        return error_set(error, "%s", as_gruff.message);
    return error_set(error, "as a gruff file, %s. As an escape file, %s", as_gruff.message,
                     as_escape.message);
}

static bool choose_gruff_or_escape(struct outline *outline, enum file_format *format) {
    const struct rows *rows = &outline->problem->rows;
    struct row_cursor header = outline->cursor;
    struct row_layout layout = {.field_count = 4,
                                .fields[2] = any_size("the third number"),
                                .fields[3] = any_size("the fourth number")};
    struct problem_case item;
    int64_t values[ROW_FIELDS_MAX];
    if (!read_header(outline, layout, values, &item) ||
        !take_run(outline, header, values[1], "roads", &item.roads))
        return false;
    if (rows_left(outline) == 0)
        return choose_by_roads(outline->problem, format, outline->error);
    size_t field_count = rows_field_count(rows, outline->cursor);
    *format = field_count == 1 ? FORMAT_GRUFF : FORMAT_ESCAPE;
    if (field_count == 1 || field_count == 3)
        return true;
    error_format(outline->error,
                 "the header's %" PRId64 " roads end before this line, which has %zu numbers where "
                 "a gruff file has one and an escape file three; correct it, or the count of roads",
                 values[1], field_count);
    return fail_at(outline, outline->cursor);
}

static bool recognise(struct problem *problem, enum file_format *format, struct error *error) {
    struct outline outline = {problem, rows_start(&problem->rows), false, INPUT_SPARE_NODES_MAX,
                              error};
    size_t field_count = rows_field_count(&problem->rows, outline.cursor);
    if (field_count == 4)
        return choose_gruff_or_escape(&outline, format);
    *format = field_count == 1 ? FORMAT_HIGHWAY : FORMAT_THAILAND;
    if (field_count == 1 || field_count == 2)
        return true;
    error_format(error,
                 "the header has %zu numbers, where a highway file has one, a thailand file two, "
                 "and a gruff or an escape file four; correct it, or give a CSV file a header",
                 field_count);
    return fail_at(&outline, outline.cursor);
}

bool problem_open(struct problem *problem, const struct whole_text *text, enum file_format format,
                  bool needs_queries, struct error *error) {
    *problem = (struct problem){.cases = memory_alloc(MEMORY_GRAPH, 1, sizeof *problem->cases)};
    if (!problem->cases)
        return error_out_of_memory(error);
    return rows_init(&problem->rows, text, error) &&
           (format != FORMAT_UNKNOWN || recognise(problem, &format, error)) &&
           outline_as(problem, format, needs_queries, error);
}

void problem_finish(struct problem *problem) {
    rows_finish(&problem->rows);
    memory_free(problem->cases);
    *problem = (struct problem){0};
}
