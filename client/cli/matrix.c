/* A table of any size, asked for and printed a block at a time. Its cells are counted row by row,
 * and a batch is some whole rows, or a piece of one where the daemon refuses a whole one. */
#include "client/cli/input.h"
#include "client/cli/output.h"
#include "client/cli/pipeline.h"
#include "client/cli/plain.h"
#include "client/cli/query_line.h"
#include "client/lib/walk.h"

#include <inttypes.h>

/* The daemon prepares the targets once for each block, so a block should have many rows. */
enum { FIRST_ROWS = 16, CELLS_MAX = 256 * 1024 };

struct node {
    size_t start; /* in the list's JSON */
    uint64_t line;
    bool reported;
};

struct node_list {
    const char *file;
    const char *side;
    struct buffer json;    /* each node and a comma */
    struct buffer entries; /* struct node, and one more that marks the end */
    size_t count;
    struct faults faults; /* of the block being printed */
};

struct matrix {
    struct node_list sources, targets;
    uint64_t next;
    struct buffer out;
    struct buffer name;
    bool failed;
};

struct block {
    size_t row, rows, column, columns;
};

static struct node *node_at(const struct node_list *list, size_t index) {
    return (struct node *)list->entries.bytes + index;
}

/* The JSON of `count` nodes, with commas between them. */
static struct json_span nodes_json(const struct node_list *list, size_t first, size_t count) {
    size_t start = node_at(list, first)->start;
    return (struct json_span){list->json.bytes + start,
                              node_at(list, first + count)->start - start - 1};
}

static struct node_list load_nodes(const char *path, const char *side) {
    struct input input;
    input_load(&input, path);
    struct node_list list = {.file = input.name, .side = side};
    struct node node = {.line = 1};
    for (uint64_t place = 0; place < input.end; node.line++) {
        struct json_span line = input_line(&input, &place);
        enum line_kind kind = node_line_read(&list.json, line);
        if (kind == LINE_BLANK)
            continue;
        if (kind != LINE_READ)
            die(STATUS_FAILED, "%s, line %" PRIu64 ": %s", list.file, node.line,
                line_problem(kind, line, "NODE").text);
        buffer_add(&list.entries, &node, sizeof node);
        node.start = list.json.length;
        list.count++;
    }
    buffer_add(&list.entries, &node, sizeof node);
    require_memory(&list.entries);
    require_memory(&list.json);
    if (list.count == 0)
        die(STATUS_FAILED, "%s names no %s; give one node a line", list.file, side);
    input_finish(&input);
    return list;
}

static void node_list_finish(struct node_list *list) {
    buffer_free(&list->json);
    buffer_free(&list->entries);
    faults_finish(&list->faults);
}

static bool holds_any(const struct buffer *text, size_t length, const char *characters) {
    for (size_t i = 0; i < length && i < text->length; i++)
        if (text->bytes[i] && strchr(characters, text->bytes[i]))
            return true;
    return false;
}

/* A leading apostrophe keeps a spreadsheet from running a name as a formula. */
static void add_name(struct matrix *matrix, struct json_span node) {
    struct buffer *name = &matrix->name;
    struct buffer *out = &matrix->out;
    name->length = 0;
    buffer_add_unquoted(name, node);
    require_memory(name);
    struct json_span value;
    bool is_number = walk_validate(name->bytes, name->length, &value) && span_is_number(value);
    bool quoted = holds_any(name, name->length, ",;\"\t");
    buffer_add_text(out, quoted ? "\"" : "");
    buffer_add_text(out, !is_number && holds_any(name, 1, "=+-@\t") ? "'" : "");
    for (size_t i = 0; i < name->length; i++)
        buffer_add(out, name->bytes[i] == '"' ? "\"\"" : name->bytes + i,
                   name->bytes[i] == '"' ? 2 : 1);
    buffer_add_text(out, quoted ? "\"" : "");
}

static struct block block_of(const struct matrix *matrix, const struct batch *batch) {
    size_t width = matrix->targets.count;
    size_t columns = batch->size < width ? batch->size : width;
    return (struct block){batch->start / width, batch->size / columns, batch->start % width,
                          columns};
}

static enum supply poll_cells(void *state) {
    const struct matrix *matrix = state;
    return matrix->next / matrix->targets.count < matrix->sources.count ? SUPPLY_READY
                                                                        : SUPPLY_ENDED;
}

static void fill_block(void *state, struct batch *batch, size_t limit) {
    struct matrix *matrix = state;
    size_t width = matrix->targets.count;
    size_t column = matrix->next % width;
    size_t left = column > 0 ? width - column : matrix->sources.count * width - matrix->next;
    size_t size = left < limit ? left : limit;
    batch->start = matrix->next;
    batch->size = size < width ? size : size - size % width;
    matrix->next += batch->size;
    struct block block = block_of(matrix, batch);
    buffer_add_text(&batch->text, "\"sources\":[");
    buffer_add_span(&batch->text, nodes_json(&matrix->sources, block.row, block.rows));
    buffer_add_text(&batch->text, "],\"targets\":[");
    buffer_add_span(&batch->text, nodes_json(&matrix->targets, block.column, block.columns));
    buffer_add_text(&batch->text, "]");
}

static void rewind_cells(void *state, const struct batch *batch) {
    ((struct matrix *)state)->next = batch->start;
}

static void report_faults(struct matrix *matrix, struct node_list *list, const struct reply *reply,
                          size_t first, size_t count) {
    if (!faults_read(&list->faults, reply, list->side, count))
        die_of_odd_reply(reply->errors);
    for (size_t i = 0; reply->errors.text && i < count; i++) {
        const struct fault *fault = faults_at(&list->faults, i);
        struct node *node = node_at(list, first + i);
        if (!fault || node->reported)
            continue;
        complain("%s, line %" PRIu64 ": %s", list->file, node->line,
                 fault_text(fault, i, nodes_json(list, first + i, 1)).text);
        matrix->failed = node->reported = true;
    }
}

/* Adds a comma and a cell for each answer of the first row in `rest`, and moves past that row. */
static void add_cells(struct buffer *out, struct json_cursor *rest, bool spaced) {
    const char *start = memchr(rest->at, '[', (size_t)(rest->end - rest->at));
    rest->at = (const char *)rawmemchr(start, ']') + 1;
    struct json_span row = {start, (size_t)(rest->at - start)};
    if (!spaced) {
        buffer_add_text(out, ",");
        plain_answers_write(out, row, ',', "");
        return;
    }
    for (struct walk cells = walk_over(row); walk_next(&cells);) {
        buffer_add_text(out, ",");
        if (span_is_number(cells.value))
            buffer_add_span(out, cells.value);
    }
}

static void print_block(void *state, const struct batch *batch, const struct reply *reply) {
    struct matrix *matrix = state;
    struct buffer *out = &matrix->out;
    struct block block = block_of(matrix, batch);
    require_result(reply);
    if (!reply_is_matrix(reply, block.rows, block.columns))
        die_of_odd_reply(reply->result);
    report_faults(matrix, &matrix->sources, reply, block.row, block.rows);
    report_faults(matrix, &matrix->targets, reply, block.column, block.columns);
    for (size_t i = 0; batch->start == 0 && i < matrix->targets.count; i++) {
        buffer_add_text(out, ",");
        add_name(matrix, nodes_json(&matrix->targets, i, 1));
    }
    buffer_add_text(out, batch->start == 0 ? "\n" : "");
    struct json_cursor rest = json_cursor_over(reply->answers);
    rest.at++;
    for (size_t row = block.row; row < block.row + block.rows; row++) {
        if (block.column == 0)
            add_name(matrix, nodes_json(&matrix->sources, row, 1));
        add_cells(out, &rest, reply->spaced);
        if (block.column + block.columns == matrix->targets.count)
            buffer_add_text(out, "\n");
    }
    output_flush(out);
    if (progress_is_due())
        progress_tell("%zu of %zu rows", block.row + block.rows, matrix->sources.count);
}

enum exit_status matrix_run(struct session *session) {
    char **files = session->options->words;
    if (strcmp(files[0], "-") == 0 && strcmp(files[1], "-") == 0)
        die(STATUS_USAGE, "only one of the two files can be standard input");
    struct matrix matrix = {.sources = load_nodes(files[0], "sources")};
    matrix.targets = load_nodes(files[1], "targets");
    size_t width = matrix.targets.count;
    size_t first_size = FIRST_ROWS * width < CELLS_MAX ? FIRST_ROWS * width : CELLS_MAX;
    /* Without an index each request costs a search for each source, so rows are kept whole. */
    pipeline_run(session, &(struct job){.state = &matrix,
                                        .first_size = first_size > width ? first_size : width,
                                        .size_max = CELLS_MAX > width ? CELLS_MAX : width,
                                        .size_min = width,
                                        .poll = poll_cells,
                                        .fill = fill_block,
                                        .rewind = rewind_cells,
                                        .take = print_block});
    node_list_finish(&matrix.sources);
    node_list_finish(&matrix.targets);
    buffer_free(&matrix.out);
    buffer_free(&matrix.name);
    return matrix.failed ? STATUS_FAILED : STATUS_OK;
}
