#include "server/daemon/solve.h"

#include "protocol/digits.h"
#include "server/base/parallel.h"
#include "server/engines/curfew_search.h"
#include "server/engines/route.h"
#include "server/formats/complete.h"
#include "server/formats/problem.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

_Static_assert((int)ROWS_BATCH <= (int)ENGINE_BATCH, "a batch of rows goes to an engine whole");

enum { ANSWER_BYTES_MAX = 20, PIECE_ROOM = ROWS_PIECE * ANSWER_BYTES_MAX + DIGITS_PADDING };

/* One thread's share. */
struct printer {
    size_t length;
    bool out_of_memory;
    struct path_scratch *scratch;
    char text[PIECE_ROOM];
};

/* One case. Only its own question's members are set. */
struct solving {
    struct printer *printers;
    struct graph graph;
    struct closure *closure;
    struct upgrade *upgrade;
    struct curfew_tables tables;
    struct network network;
};

static void print_answers(struct printer *printer, const int64_t *answers, size_t count) {
    char *out = printer->text + printer->length;
    for (size_t i = 0; i < count; i++) {
        out = answers[i] < 0 ? stpcpy(out, "unreachable") : digits_print(out, (uint64_t)answers[i]);
        *out++ = '\n';
    }
    printer->length = (size_t)(out - printer->text);
}

static bool refuse_output(struct error *error) {
    return error_set(error, "cannot write the answers: %s", strerror(errno));
}

static bool write_piece(void *context, size_t thread, struct error *error) {
    struct printer *printer = &((struct solving *)context)->printers[thread];
    if (printer->out_of_memory)
        return error_out_of_memory(error);
    for (size_t done = 0; done < printer->length;) {
        ssize_t count = write(STDOUT_FILENO, printer->text + done, printer->length - done);
        if (count < 0)
            return refuse_output(error);
        done += (size_t)count;
    }
    printer->length = 0;
    return true;
}

static bool has_scratch(struct printer *printer) {
    if (!printer->scratch)
        printer->scratch = path_scratch_create();
    return printer->scratch != NULL;
}

static bool answer_trips(const struct solving *solving, struct printer *printer,
                         const struct row_batch *batch, int64_t *answers) {
    struct node_pair pairs[ROWS_BATCH];
    for (size_t i = 0; i < batch->count; i++)
        pairs[i] = (struct node_pair){(uint32_t)batch->values[0][i], (uint32_t)batch->values[1][i]};
    if (solving->tables.first) {
        curfew_tables_answer(&solving->tables, GIVEN_DEPARTURE, pairs, batch->values[2],
                             batch->count, answers);
        return true;
    }
    for (size_t i = 0; i < batch->count; i++) {
        struct trip trip = {pairs[i].from, pairs[i].to, batch->values[2][i]};
        if (!has_scratch(printer) ||
            !curfew_search(&solving->network.routers[COLUMN_TIME], printer->scratch, trip,
                           GIVEN_DEPARTURE, &answers[i], NULL))
            return false;
        answers[i] = answer_of_distance(answers[i]);
    }
    return true;
}

static void take_queries(void *context, const struct row_batch *batch, size_t thread) {
    const struct solving *solving = context;
    struct printer *printer = &solving->printers[thread];
    int64_t answers[ROWS_BATCH];
    if (solving->closure)
        closure_costs(solving->closure, batch->values[0], batch->count, answers);
    else if (solving->upgrade)
        upgrade_times(solving->upgrade, batch->values[0], batch->count, answers);
    else if (!answer_trips(solving, printer, batch, answers))
        printer->out_of_memory = true;
    if (!printer->out_of_memory)
        print_answers(printer, answers, batch->count);
}

static bool prepare_network(struct solving *solving, enum column weight, enum index_level level) {
    enum index_level wishes[WEIGHT_COUNT] = {0};
    wishes[weight] = level;
    return network_init(&solving->network, &solving->graph, wishes, NULL);
}

static bool answer_own_trip(struct solving *solving, struct node_pair ends) {
    struct printer *printer = solving->printers;
    int64_t answer;
    if (!prepare_network(solving, COLUMN_HEAT, INDEX_SEARCH) || !has_scratch(printer) ||
        !route_pairs(&solving->network.routers[COLUMN_HEAT], printer->scratch, &ends, 1, &answer))
        return false;
    print_answers(printer, &answer, 1);
    return true;
}

/* False when memory runs out. */
static bool prepare(struct solving *solving, enum file_format format, struct row_layout *queries) {
    const struct graph *graph = &solving->graph;
    struct node_pair ends = {graph->default_from, graph->default_to};
    if (format == FORMAT_THAILAND)
        return answer_own_trip(solving, ends);
    if (format == FORMAT_ESCAPE)
        return !curfew_tables_init(&solving->tables, graph) ||
               prepare_network(solving, COLUMN_TIME, INDEX_LABELS);
    struct walks walks;
    if (!walks_init_once(&walks, graph, format == FORMAT_GRUFF ? COLUMN_LENGTH : COLUMN_TIME, ends))
        return false;
    if (format == FORMAT_GRUFF) {
        solving->closure = closure_create(&walks, false);
    } else {
        queries->fields[0].high = upgrade_find_ceiling(graph).largest_k;
        solving->upgrade = upgrade_create(&walks, queries->fields[0].high);
    }
    walks_finish(&walks);
    return solving->closure || solving->upgrade;
}

static bool solve_case(const struct problem *problem, size_t index,
                       const struct graph_options *options, struct printer *printers,
                       struct error *error) {
    const struct problem_case *item = &problem->cases[index];
    struct solving solving = {.printers = printers};
    struct row_layout layout = problem_query_layout(problem->format, item);
    struct row_reader reader = {take_queries, write_piece, &solving};
    bool solved = problem_read_graph(problem, index, &solving.graph, error) &&
                  graph_complete(&solving.graph, options, problem->rows.file->name, error) &&
                  (prepare(&solving, problem->format, &layout) || error_out_of_memory(error)) &&
                  rows_read(&problem->rows, item->queries.start, item->queries.count, &layout,
                            &reader, error) &&
                  write_piece(&solving, 0, error);
    memory_free(solving.closure);
    memory_free(solving.upgrade);
    curfew_tables_finish(&solving.tables);
    network_finish(&solving.network);
    graph_finish(&solving.graph);
    return solved;
}

static bool solve_cases(const struct problem *problem, const struct graph_options *options,
                        struct error *error) {
    struct printer *printers = memory_alloc(MEMORY_GRAPH, parallel_threads(), sizeof *printers);
    if (!printers)
        return error_out_of_memory(error);
    for (size_t thread = 0; thread < parallel_threads(); thread++)
        memset(&printers[thread], 0, offsetof(struct printer, text));
    size_t done = 0;
    while (done < problem->case_count && solve_case(problem, done, options, printers, error))
        done++;
    for (size_t thread = 0; thread < parallel_threads(); thread++)
        path_scratch_destroy(printers[thread].scratch);
    memory_free(printers);
    return done == problem->case_count;
}

bool solve(const struct graph_source *source, struct error *error) {
    struct whole_text text;
    if (!whole_text_map(source->path, &text, error))
        return false;
    memory_tune_for_one_run(text.length);
    struct problem problem = {0};
    enum file_format format = source->options.format;
    bool solved = format != FORMAT_UNKNOWN || problem_recognise(text.text, text.length) ||
                  error_set(error,
                            "%s: line 1: this is no gruff, escape, highway or thailand file, whose "
                            "first line is whole numbers; to ask about a table of roads, leave out "
                            "--solve",
                            text.name);
    solved = solved && problem_open(&problem, &text, format, true, error) &&
             solve_cases(&problem, &source->options, error);
    problem_finish(&problem);
    whole_text_finish(&text);
    return solved;
}
