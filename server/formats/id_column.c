#include "server/formats/id_column.h"

#include "server/base/log.h"
#include "server/base/macros.h"
#include "server/formats/array.h"
#include "server/formats/cell.h"

/* Any other spelling is the count of zeros after a whole number's point, or after its comma. */
enum { SPELLING_NUMBER = 0, ZEROS_MAX = 63, SPELLING_COMMA = 64, SPELLING_TEXT = 128 };
enum { FIRST_ROOM = 1024 };

static uint8_t spelling_of(struct span cell, int64_t *number) {
    if (number_parse_plain(cell.text, cell.length, number))
        return SPELLING_NUMBER;
    size_t zeros = 0;
    while (zeros < cell.length && cell.text[cell.length - 1 - zeros] == '0')
        zeros++;
    if (zeros == 0 || zeros == cell.length || zeros > ZEROS_MAX)
        return SPELLING_TEXT;
    size_t whole = cell.length - zeros - 1;
    char mark = cell.text[whole];
    if ((mark != '.' && mark != ',') || !number_parse_plain(cell.text, whole, number))
        return SPELLING_TEXT;
    return (uint8_t)(zeros | (mark == ',' ? SPELLING_COMMA : 0));
}

/* A failed formula, in any language: #N/A, #N/D, #NV, #REF!, #NAME?. */
static bool is_formula_error(struct span cell) {
    if (cell.length < strlen("#NV") || cell.text[0] != '#' || (uint8_t)cell.text[1] < 'A')
        return false;
    char last = cell.text[cell.length - 1];
    return last == '!' || last == '?' || memchr(cell.text, '/', cell.length) ||
           (cell.length == strlen("#NV") && memcmp(cell.text, "#NV", cell.length) == 0);
}

static bool says_missing(struct span cell) {
    static const char words[][5] = {"NaN",  "nan",  "NA",   "N/A", "<NA>",
                                    "NULL", "null", "None", "\\N"};
    for (size_t i = 0; cell.length < sizeof *words && i < COUNT_OF(words); i++)
        if (*words[i] == *cell.text && strlen(words[i]) == cell.length &&
            memcmp(words[i], cell.text, cell.length) == 0)
            return true;
    return is_formula_error(cell);
}

static void note_missing(struct id_column *ids, const struct table *table, struct span cell) {
    if (!says_missing(cell)) {
        ids->has_real_name = true;
    } else if (ids->missing_line == 0) {
        ids->missing_line = table->row.line;
        ids->missing = cell_excerpt(table, ids->column);
    }
}

static void note_exponent(struct id_column *ids, const struct table *table, struct span cell) {
    struct decimal number;
    if (*cell.text < '1' || *cell.text > '9' || !memchr(cell.text, '+', cell.length) ||
        !(decimal_parse(cell.text, cell.length, '.', &number) ||
          decimal_parse(cell.text, cell.length, ',', &number)))
        return;
    ids->said_exponent = true;
    log_event("%s: warning: the id \"%s\" on line %" PRIu64 " is taken as text, apart from any "
              "number, and a spreadsheet may have cut its digits and so merged ids; write ids in "
              "full (in R, set options(scipen=99))",
              table->source->name, cell_excerpt(table, ids->column).text, table->row.line);
}

static bool flush_queue(struct id_column *ids) {
    struct id_queue *queue = &ids->queue;
    uint32_t positions[IDS_BATCH];
    if (!ids_intern_batch(ids->names, queue->ids, queue->count, positions))
        return false;
    for (size_t i = 0; i < queue->count; i++)
        ids->values[queue->rows[i]] = positions[i];
    queue->count = queue->length = 0;
    return true;
}

static bool queue_text(struct id_column *ids, uint32_t row, struct span text) {
    struct id_queue *queue = &ids->queue;
    bool full = queue->count == IDS_BATCH || queue->length + text.length > sizeof queue->text;
    if (full && !flush_queue(ids))
        return false;
    const char *copy = memcpy(queue->text + queue->length, text.text, text.length);
    queue->length += text.length;
    queue->rows[queue->count] = row;
    queue->ids[queue->count++] = (struct id){copy, text.length, 0};
    return true;
}

static bool add_text(struct id_column *ids, const struct table *table, struct span cell,
                     struct error *error) {
    if (cell.length == 0)
        return column_error_at(table, table->row.line, ids->column, error,
                               "the cell is blank; give it an id, or remove the row");
    if (cell.length > INPUT_ID_MAX)
        return cell_error(table, ids->column, error,
                          "passes the limit of %d bytes for an id; use shorter ones", INPUT_ID_MAX);
    if (memchr(cell.text, '\0', cell.length))
        return cell_error(table, ids->column, error,
                          "holds a zero byte, so the file is damaged; export it again");
    note_missing(ids, table, cell);
    if (!ids->said_exponent)
        note_exponent(ids, table, cell);
    ids->has_text = true;
    return queue_text(ids, ids->count, cell) || error_out_of_memory(error);
}

bool id_column_add(struct id_column *ids, const struct table *table, struct error *error) {
    if (ids->count == ids->room) {
        uint32_t room = MAX(ids->room * 2, FIRST_ROOM);
        if (!ARRAY_RESIZE(ids->values, room) || !ARRAY_RESIZE(ids->spellings, room))
            return error_out_of_memory(error);
        ids->room = room;
    }
    struct span cell = table_cell(table, ids->column);
    uint8_t spelling = spelling_of(cell, &ids->values[ids->count]);
    if (spelling == SPELLING_TEXT && !add_text(ids, table, cell, error))
        return false;
    ids->has_plain |= spelling == SPELLING_NUMBER;
    if (spelling != SPELLING_TEXT && spelling != SPELLING_NUMBER) {
        ids->has_decimals = true;
        if (ids->doubt_line == 0 && cell_could_be_thousands(cell)) {
            ids->doubt_line = table->row.line;
            ids->doubt = cell_excerpt(table, ids->column);
        }
    }
    ids->spellings[ids->count++] = spelling;
    return true;
}

/* Brings all of the text into `names`. Beside text, 12.0 is text too, exactly as it was written. */
static bool settle_text(struct id_column *ids) {
    for (uint32_t row = 0; ids->has_text && ids->has_decimals && row < ids->count; row++) {
        uint8_t spelling = ids->spellings[row];
        if (spelling == SPELLING_NUMBER || spelling == SPELLING_TEXT)
            continue;
        char text[NUMBER_TEXT_ROOM + ZEROS_MAX];
        char *mark = number_print(text, ids->values[row], 0);
        size_t zeros = spelling & ZEROS_MAX;
        *mark = spelling & SPELLING_COMMA ? ',' : '.';
        memset(mark + 1, '0', zeros);
        ids->spellings[row] = SPELLING_TEXT;
        if (!queue_text(ids, row, (struct span){text, (size_t)(mark + 1 - text) + zeros}))
            return false;
    }
    return flush_queue(ids);
}

/* As a name, NaN joins every road that has it. Among numbers it is a hole in the data; among
 * names, NA may be one of them. */
static bool check_missing(const struct id_column *columns, int count, const struct table *table,
                          struct error *error) {
    const struct id_column *last = columns + count - 1;
    const struct id_column *ids = columns->missing_line > 0 ? columns : last;
    if (ids->missing_line == 0)
        return true;
    if (!columns->has_real_name && !last->has_real_name)
        return column_error_at(table, ids->missing_line, ids->column, error,
                               "\"%s\" stands for a missing id; fill it in, or remove the row",
                               ids->missing.text);
    log_event("%s: warning: \"%s\" on line %" PRIu64 " is taken as the name of one node; if it "
              "stands for a missing id, fill it in, or remove the row",
              table->source->name, ids->missing.text, ids->missing_line);
    return true;
}

/* Beside 999, the id 1.000 is more likely a thousand than a second spelling of 1. */
static bool check_doubt(const struct id_column *ids, const struct table *table,
                        struct error *error) {
    return ids->doubt_line == 0 || !ids->has_plain || ids->has_text ||
           column_error_at(table, ids->doubt_line, ids->column, error,
                           "\"%s\" may be thousands or a decimal; write ids as plain digits",
                           ids->doubt.text);
}

/* One spelling then names two nodes, and roads that seem to meet there do not. */
static void warn_of_split_ids(const struct id_column *one, const struct id_column *other,
                              const struct table *table) {
    if (one->has_decimals && other->has_decimals && one->has_text != other->has_text)
        log_event("%s: warning: an id like 12.0 is the number 12 at one end of the roads, but text "
                  "at the other, whose column has other text; if they are one node, write 12",
                  table->source->name);
}

/* Makes `names` the run that the numbers form, if they form one. False for want of memory. */
static bool find_run(const struct id_column *columns, int count, struct ids *names) {
    int64_t low = INT64_MAX;
    int64_t high = INT64_MIN;
    uint32_t rows = columns->count;
    for (const struct id_column *ids = columns; ids < columns + count; ids++) {
        for (uint32_t row = 0; row < rows; row++) {
            low = MIN(low, ids->values[row]);
            high = MAX(high, ids->values[row]);
        }
    }
    uint64_t span = (uint64_t)high - (uint64_t)low;
    if (span >= (uint64_t)rows * (uint64_t)count)
        return true;
    uint8_t *seen = memory_zeroed(MEMORY_GRAPH, span + 1, 1);
    if (!seen)
        return false;
    for (const struct id_column *ids = columns; ids < columns + count; ids++)
        for (uint32_t row = 0; row < rows; row++)
            seen[ids->values[row] - low] = 1;
    if (!memchr(seen, 0, span + 1))
        *names = (struct ids){.count = (uint32_t)span + 1, .first = low};
    memory_free(seen);
    return true;
}

static bool place_rows(const struct id_column *ids, uint32_t first, uint32_t end,
                       uint32_t *positions) {
    struct id batch[IDS_BATCH];
    uint32_t found[IDS_BATCH] = {0};
    size_t count = 0;
    for (uint32_t row = first; row < end; row++)
        if (ids->spellings[row] != SPELLING_TEXT)
            batch[count++] = (struct id){.number = ids->values[row]};
    if (count > 0 && !ids_intern_batch(ids->names, batch, count, found))
        return false;
    const uint32_t *next = found;
    for (uint32_t row = first; row < end; row++)
        positions[row] =
            ids->spellings[row] == SPELLING_TEXT ? (uint32_t)ids->values[row] : *next++;
    return true;
}

/* The columns take turns, so that nodes that are near in the file are near in memory. */
static bool place_ids(const struct id_column *columns, int count, uint32_t **positions) {
    const struct ids *names = columns->names;
    bool is_run = !names->table && names->count > 0;
    for (uint32_t first = 0; first < columns->count; first += IDS_BATCH) {
        uint32_t end = MIN(first + IDS_BATCH, columns->count);
        for (int i = 0; i < count; i++) {
            if (!is_run && !place_rows(&columns[i], first, end, positions[i]))
                return false;
            for (uint32_t row = first; is_run && row < end; row++)
                positions[i][row] = (uint32_t)(columns[i].values[row] - names->first);
        }
    }
    return true;
}

bool id_columns_index(struct id_column *columns, int count, const struct table *table,
                      uint32_t **positions, struct error *error) {
    if (!check_missing(columns, count, table, error))
        return false;
    warn_of_split_ids(columns, columns + count - 1, table);
    for (int i = 0; i < count; i++) {
        if (!check_doubt(&columns[i], table, error))
            return false;
        positions[i] = memory_alloc(MEMORY_GRAPH, columns[i].count, sizeof **positions);
        if (!positions[i] || !settle_text(&columns[i]))
            return error_out_of_memory(error);
    }
    bool ok = columns->names->count > 0 || find_run(columns, count, columns->names);
    return (ok && place_ids(columns, count, positions)) || error_out_of_memory(error);
}

bool id_column_list(struct id_column *ids, const struct table *table, struct ids *list,
                    struct error *error) {
    if (!check_doubt(ids, table, error))
        return false;
    bool ok = settle_text(ids);
    for (uint32_t row = 0; ok && row < ids->count; row++)
        ok = ids_append(list, ids->spellings[row] == SPELLING_TEXT
                                  ? ids_get(ids->names, (uint32_t)ids->values[row])
                                  : (struct id){.number = ids->values[row]});
    return ok || error_out_of_memory(error);
}

void id_column_finish(struct id_column *ids) {
    memory_free(ids->values);
    memory_free(ids->spellings);
    *ids = (struct id_column){0};
}
