#include "server/formats/problem.h"

#include "server/base/memory.h"
#include "server/formats/input_limits.h"
#include "server/formats/problem_text.h"

/* What a road's third and fourth numbers are. */
static const enum column columns[][2] = {
    [FORMAT_GRUFF] = {COLUMN_LENGTH, COLUMN_CLOSURE_COST},
    [FORMAT_ESCAPE] = {COLUMN_TIME, COLUMN_CLOSES},
    [FORMAT_HIGHWAY] = {COLUMN_TIME, COLUMN_UPGRADE_GAIN},
    [FORMAT_THAILAND] = {COLUMN_LENGTH, COLUMN_TEMPERATURE},
};

struct filling {
    struct graph *graph;
    int64_t *values[2];
};

/* Whether a line where a table may have its header has two cells that start with a letter. */
static bool has_table_header(const char *text, const char *end) {
    int lines = 0;
    int names = 0;
    bool blank = true;
    bool cell_starts = true;
    for (; text < end && lines <= INPUT_TITLE_LINES_MAX && names < 2; text++) {
        if (*text == '\n' || *text == '\r') {
            lines += !blank;
            names = 0;
            blank = cell_starts = true;
        } else if (*text == ',' || *text == ';' || *text == '\t') {
            cell_starts = true;
        } else if (*text != ' ' && *text != '"') {
            names += cell_starts && (unsigned char)*text >= 'A';
            blank = cell_starts = false;
        }
    }
    return names == 2;
}

bool problem_recognise(const char *text, size_t length) {
    const char *end = text + length;
    while (text < end && (is_separator(*text) || *text == '\n'))
        text++;
    if (text == end || *text < '0' || *text > '9')
        return false;
    for (const char *at = text; at < end && *at != '\n' && *at != '\r'; at++)
        if (*at == ',' || *at == ';' || *at == '"')
            return false;
    return !has_table_header(text, end);
}

static void take_roads(void *context, const struct row_batch *batch, size_t thread) {
    (void)thread;
    const struct filling *filling = context;
    uint32_t *from = filling->graph->from + batch->first;
    uint32_t *to = filling->graph->to + batch->first;
    int64_t first_node = filling->graph->nodes.first;
    for (size_t i = 0; i < batch->count; i++) {
        from[i] = (uint32_t)(batch->values[0][i] - first_node);
        to[i] = (uint32_t)(batch->values[1][i] - first_node);
    }
    for (size_t i = 0; i < 2; i++)
        memcpy(filling->values[i] + batch->first, batch->values[2 + i],
               batch->count * sizeof(int64_t));
}

bool problem_read_graph(const struct problem *problem, size_t index, struct graph *graph,
                        struct error *error) {
    enum file_format format = problem->format;
    const struct problem_case *item = &problem->cases[index];
    size_t count = item->roads.count;
    *graph = (struct graph){
        .nodes = {.count = item->node_count, .first = item->first_node},
        .roads = {.count = (uint32_t)count, .first = 1},
        .from = memory_alloc(MEMORY_GRAPH, count, sizeof *graph->from),
        .to = memory_alloc(MEMORY_GRAPH, count, sizeof *graph->to),
        .ways = memory_alloc(MEMORY_GRAPH, count, sizeof *graph->ways),
        .day = item->day,
        .has_default_ends = format != FORMAT_ESCAPE,
        .default_from = (uint32_t)(item->ends[0] - item->first_node),
        .default_to = (uint32_t)(item->ends[1] - item->first_node),
    };
    struct filling filling = {.graph = graph};
    for (size_t i = 0; i < 2; i++)
        filling.values[i] = graph->values[columns[format][i]] =
            memory_alloc(MEMORY_GRAPH, count, sizeof(int64_t));
    if (!graph->from || !graph->to || !graph->ways || !filling.values[0] || !filling.values[1])
        return error_out_of_memory(error);
    bool two_way = format == FORMAT_ESCAPE || format == FORMAT_THAILAND;
    memset(graph->ways, two_way ? WAYS_BOTH : WAYS_ONE, count);
    struct row_layout layout = problem_road_layout(format, item);
    struct row_reader reader = {.take = take_roads, .context = &filling};
    return rows_read(&problem->rows, item->roads.start, count, &layout, &reader, error);
}

/* The queries go unanswered, but a bad one shows that the file is damaged. */
static bool read_graphs(const struct problem *problem, struct loaded_file *file,
                        struct error *error) {
    file->format = problem->format;
    file->graphs = memory_zeroed(MEMORY_GRAPH, problem->case_count, sizeof *file->graphs);
    if (!file->graphs)
        return error_out_of_memory(error);
    file->graph_count = problem->case_count;
    for (size_t i = 0; i < problem->case_count; i++) {
        const struct problem_case *item = &problem->cases[i];
        if (!problem_read_graph(problem, i, &file->graphs[i], error) ||
            !problem_check_rows(problem, item->queries, problem_query_layout(problem->format, item),
                                error))
            return false;
    }
    return true;
}

bool problem_load(const struct whole_text *text, enum file_format format, struct loaded_file *file,
                  struct error *error) {
    struct problem problem;
    *file = (struct loaded_file){0};
    bool loaded =
        problem_open(&problem, text, format, false, error) && read_graphs(&problem, file, error);
    problem_finish(&problem);
    if (!loaded)
        loaded_file_finish(file);
    return loaded;
}
