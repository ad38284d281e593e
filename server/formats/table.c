#include "server/formats/table.h"

#include "server/base/log.h"
#include "server/base/macros.h"
#include "server/formats/array.h"
#include "server/formats/input_limits.h"

#include <strings.h>

/* libcsv grows its buffer by this much at a time. */
enum { CELL_GROWTH = 256 * 1024 };

/* A copy of lines that may be the header, or of as much as fits. \n follows the text. */
struct kept_lines {
    char text[16 * 1024];
    size_t length;
    uint64_t line; /* where they start */
};

#define NO_BREAK_SPACE "\xc2\xa0"

/* The bytes of a space that starts or ends at `at`, which has `length` bytes from it inwards. */
static size_t space_length(const char *at, size_t length, bool ending) {
    if (length == 0 || ((unsigned char)*at > ' ' && (unsigned char)*at < 0x80))
        return 0;
    if (*at == ' ' || *at == '\t' || *at == '\n')
        return 1;
    return length >= 2 && memcmp(at - ending, NO_BREAK_SPACE, 2) == 0 ? 2 : 0;
}

static struct span trim(const char *text, size_t length) {
    for (size_t size; (size = space_length(text, length, false)) > 0; length -= size)
        text += size;
    for (size_t size; length > 0 && (size = space_length(text + length - 1, length, true)) > 0;)
        length -= size;
    return (struct span){text, length};
}

static enum table_fault make_room(struct table_row *row, size_t length) {
    if (row->count == INPUT_COLUMNS_MAX)
        return TABLE_WIDE_ROW;
    if (row->used + length > INPUT_LINE_MAX)
        return TABLE_LONG_ROW;
    if (row->count == row->place_room) {
        int room = MIN(row->count * 2 + 32, INPUT_COLUMNS_MAX);
        if (!ARRAY_RESIZE(row->places, (size_t)room))
            return TABLE_NO_MEMORY;
        row->place_room = room;
    }
    if (row->used + length >= row->byte_room) {
        size_t room = MIN((row->used + length) * 2 + 256, INPUT_LINE_MAX + 1);
        if (!ARRAY_RESIZE(row->bytes, room))
            return TABLE_NO_MEMORY;
        row->byte_room = room;
    }
    return TABLE_SOUND;
}

static bool says_total(struct span cell) {
    if (cell.length < strlen("sum") || (*cell.text | 0x20) < 'a')
        return false;
    static const char *const words[] = {"total", "total:", "totals", "grand total", "sum"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strlen(words[i]) == cell.length && strncasecmp(words[i], cell.text, cell.length) == 0)
            return true;
    return false;
}

static void take_cell(void *bytes, size_t length, void *context) {
    struct table *table = context;
    struct table_row *row = &table->row;
    if (length > INPUT_CELL_MAX && !table->fault)
        table->fault = TABLE_LONG_CELL;
    if (table->fault)
        return;
    struct span cell = trim(bytes, length);
    if (row->count == 0)
        row->says_total = says_total(cell);
    if (cell.length > 0) {
        row->filled++;
        row->reach = row->count + 1;
    }
    if (table->wanted && row->count < table->header.count && !table->wanted[row->count])
        cell.length = 0;
    if (row->count == row->place_room || row->used + cell.length >= row->byte_room)
        table->fault = make_room(row, cell.length);
    if (table->fault)
        return;
    row->places[row->count++] = (struct table_place){(uint32_t)row->used, (uint32_t)cell.length};
    if (cell.length > 0)
        memcpy(row->bytes + row->used, cell.text, cell.length);
    row->used += cell.length;
}

static void end_row(int terminator, void *context) {
    (void)terminator;
    ((struct table *)context)->row_ended = true;
}

static void begin_row(struct table *table) {
    table->row.count = table->row.filled = table->row.reach = 0;
    table->row.used = 0;
    table->row.line = table->source->line;
    table->row_ended = false;
}

static bool check_fault(struct table *table, struct error *error) {
    const struct source *source = table->source;
    uint64_t line = table->row.line;
    if (!table->fault && table->parser.entry_pos > INPUT_CELL_MAX)
        table->fault = TABLE_LONG_CELL;
    switch (table->fault) {
    case TABLE_SOUND:
        return true;
    case TABLE_LONG_CELL:
        return source_error_at(source, line, error,
                               "the cell in column %d passes the limit of %" PRIu64
                               " MiB; close its quote, or export the table without that column",
                               table->row.count + 1, INPUT_CELL_MAX / INPUT_MIB);
    case TABLE_LONG_ROW:
        return source_error_at(source, line, error,
                               "the row passes the limit of %" PRIu64 " MiB; export fewer columns",
                               INPUT_LINE_MAX / INPUT_MIB);
    case TABLE_WIDE_ROW:
        return source_error_at(source, line, error,
                               "the row passes the limit of %d columns; put one road on a line",
                               INPUT_COLUMNS_MAX);
    default:
        return error_out_of_memory(error);
    }
}

/* Returns how much libcsv accepted. */
static size_t parse(struct table *table, const char *text, size_t length, unsigned char options) {
    csv_set_opts(&table->parser, options);
    size_t done = csv_parse(&table->parser, text, length, take_cell, end_row, table);
    if (done < length && csv_error(&table->parser) != CSV_EPARSE)
        table->fault = TABLE_NO_MEMORY;
    return done;
}

static bool refuse_quote(const struct table *table, const char *detail, struct error *error) {
    struct text_excerpt value =
        text_excerpt((const char *)table->parser.entry_buf, table->parser.entry_pos);
    return source_error_at(table->source, table->row.line, error,
                           "the quote in column %d, before %s, %s; close it at the cell's end, and "
                           "double any quote inside",
                           table->row.count + 1, value.text, detail);
}

/* Strictly, or an unclosed quote would swallow rows up to the next quote. A quote in the middle
 * of a bare cell, as in 12" pipe, can swallow nothing, and is let through. */
static bool feed(struct table *table, struct span line, struct error *error) {
    const char *at = line.text;
    const char *end = line.text + line.length + 1;
    while ((at += parse(table, at, (size_t)(end - at), CSV_STRICT)) < end && !table->fault) {
        if (table->parser.quoted)
            return refuse_quote(table, "is not closed where a cell ends", error);
        at += parse(table, at, 1, 0);
    }
    return check_fault(table, error);
}

/* Reads the row that starts with `line`, which is not blank. */
static bool read_row(struct table *table, struct span line, struct error *error) {
    begin_row(table);
    while (feed(table, line, error)) {
        if (!table->row_ended && table->parser.quoted) {
            if (!source_next_line(table->source, &line, error))
                return false;
            if (!line.text)
                return refuse_quote(table, "is never closed", error);
            continue;
        }
        if (table->source->line > table->row.line && !table->said_multiline) {
            table->said_multiline = true;
            log_event("%s: lines %" PRIu64 " to %" PRIu64 " are one row, since a quote spans them",
                      table->source->name, table->row.line, table->source->line);
        }
        return true;
    }
    return false;
}

static void swap_header_and_row(struct table *table) {
    struct table_row header = table->header;
    table->header = table->row;
    table->row = header;
}

/* Makes a header of this text alone. One line may be quoted in any way; several give no cells
 * unless their quotes make them one row. */
static bool split(struct table *table, struct span line, char separator, struct error *error) {
    table->separator = separator;
    csv_set_delim(&table->parser, (unsigned char)separator);
    begin_row(table);
    unsigned char options = memchr(line.text, '\n', line.length) ? CSV_STRICT : 0;
    bool one_row =
        parse(table, line.text, line.length, options) == line.length && !table->row_ended;
    csv_fini(&table->parser, take_cell, end_row, table);
    if (!check_fault(table, error))
        return false;
    if (!one_row)
        begin_row(table);
    swap_header_and_row(table);
    return true;
}

struct trial {
    enum header_match match;
    bool several; /* a title has one cell */
    char separator;
};

static int trial_rank(struct trial trial) {
    return (int)trial.match * 2 + trial.several;
}

/* The separator that makes the best header, and then the most cells. Commas come last, since they
 * may be decimal ones. */
static bool try_line(struct table *table, struct span line, header_judge *judge,
                     const void *context, struct trial *best, struct error *error) {
    int most_cells = 0;
    *best = (struct trial){0};
    for (const char *separator = "\t;,"; *separator; separator++) {
        if (!split(table, line, *separator, error))
            return false;
        struct trial trial = {judge ? judge(table, context) : MATCH_ALL, table->header.filled > 1,
                              *separator};
        int lead = trial_rank(trial) - trial_rank(*best);
        if (lead > 0 || (lead == 0 && table->header.count > most_cells)) {
            *best = trial;
            most_cells = table->header.count;
        }
    }
    return true;
}

struct candidate {
    struct span text;
    uint64_t line;
    struct trial trial;
};

static bool adopt_header(struct table *table, struct candidate header, struct error *error) {
    if (!split(table, header.text, header.trial.separator, error) ||
        !read_row(table, header.text, error))
        return false;
    table->row.line = header.line;
    if (table->has_header)
        swap_header_and_row(table);
    else
        table->header.count = table->row.count;
    table->first_row_waits = !table->has_header;
    table->least = table->has_header ? table->header.reach : table->row.reach;
    return true;
}

static struct span kept_text(const struct kept_lines *kept) {
    return (struct span){kept->text, kept->length};
}

/* Adds a line to those that are kept. False if it had to be cut. */
static bool keep_line(struct kept_lines *kept, struct span line) {
    size_t start = MIN(kept->length + (kept->length > 0), sizeof kept->text - 1);
    size_t length = MIN(line.length, sizeof kept->text - 1 - start);
    memcpy(kept->text + start, line.text, length);
    kept->length = start + length;
    kept->text[kept->length] = '\n';
    return length == line.length;
}

static bool leaves_quote_open(struct span text) {
    bool open = false;
    for (size_t i = 0; i < text.length; i++)
        open ^= text.text[i] == '"';
    return open;
}

/* A spreadsheet breaks a header's line inside any cell whose text was wrapped, and the last piece
 * alone would put every column in the wrong place. A title may have a stray quote, though. So a
 * line is tried both alone and after the lines, in `open`, that have left a quote open. */
static bool try_candidate(struct table *table, struct span line, struct kept_lines *open,
                          header_judge *judge, const void *context, struct candidate *best,
                          struct error *error) {
    *best = (struct candidate){.text = line, .line = table->source->line};
    if (!try_line(table, line, judge, context, &best->trial, error))
        return false;
    if (leaves_quote_open(kept_text(open)) && keep_line(open, line)) {
        struct candidate joined = {.text = kept_text(open), .line = open->line};
        if (!try_line(table, joined.text, judge, context, &joined.trial, error))
            return false;
        bool belongs = joined.trial.several && joined.trial.match >= best->trial.match;
        if (belongs)
            *best = joined;
        if (belongs || !leaves_quote_open(line))
            return true;
    }
    *open = (struct kept_lines){.line = best->line};
    keep_line(open, line);
    return true;
}

static bool find_header(struct table *table, header_judge *judge, const void *context, bool *found,
                        struct error *error) {
    struct kept_lines open = {0};
    struct kept_lines guess = {.line = 1};
    struct trial guess_trial = {.separator = ','};
    uint64_t first_line = 0;
    for (int titles = 0; titles <= INPUT_TITLE_LINES_MAX;) {
        struct span line;
        struct candidate next;
        if (!source_next_line(table->source, &line, error))
            return false;
        if (!line.text)
            break;
        bool quoted = leaves_quote_open(line) || leaves_quote_open(kept_text(&open));
        if (!quoted && strspn(line.text, " \t,;\"") >= line.length)
            continue;
        if (!try_candidate(table, line, &open, judge, context, &next, error))
            return false;
        *found = next.trial.match == MATCH_ALL;
        if (*found && titles > 0 && next.line > first_line)
            log_event("%s: the header is line %" PRIu64 "; what stands above it is skipped",
                      table->source->name, next.line);
        if (*found)
            return adopt_header(table, next, error);
        if (titles++ == 0)
            first_line = next.line;
        if (titles == 1 || next.line == guess.line ||
            trial_rank(next.trial) > trial_rank(guess_trial)) {
            guess = (struct kept_lines){.line = next.line};
            keep_line(&guess, next.text);
            guess_trial = next.trial;
        }
    }
    bool ok = split(table, kept_text(&guess), guess_trial.separator, error);
    table->header.line = guess.line;
    return ok;
}

static void *resize_cell(void *block, size_t size) {
    return memory_resize(MEMORY_GRAPH, block, size, 1);
}

bool table_open(struct table *table, struct source *source, header_judge *judge,
                const void *context, bool *found, struct error *error) {
    *table = (struct table){.source = source, .has_header = judge};
    csv_init(&table->parser, 0);
    csv_set_realloc_func(&table->parser, resize_cell);
    csv_set_free_func(&table->parser, memory_free);
    csv_set_blk_size(&table->parser, CELL_GROWTH);
    *found = false;
    return find_header(table, judge, context, found, error);
}

bool table_want(struct table *table, int column, struct error *error) {
    if (!table->wanted)
        table->wanted = memory_zeroed(MEMORY_GRAPH, (size_t)table->header.count, sizeof(bool));
    if (!table->wanted)
        return error_out_of_memory(error);
    if (column != TABLE_NO_COLUMN) {
        table->wanted[column] = true;
        table->least = MAX(table->least, column + 1);
    }
    return true;
}

/* Harmless after a stray comma, but 1,234 too makes one cell more, and pushes out a blank one. */
static void warn_of_extra_cell(struct table *table, const char *model) {
    if (table->separator != ',' || table->said_extra_cell)
        return;
    table->said_extra_cell = true;
    log_event("%s: warning: line %" PRIu64 " has %d cells, and the %s has %d; the extra ones are "
              "blank, but if a number there holds a comma, it is misread: write it like 1234.5",
              table->source->name, table->row.line, table->row.count, model, table->header.count);
}

static bool check_width(struct table *table, struct span line, struct error *error) {
    const struct table_row *row = &table->row;
    const char *model = table->has_header ? "header" : "first row";
    if (row->count < table->least)
        return source_error_at(
            table->source, row->line, error,
            "the row \"%s\" is short: it ends after column %d, and the %s has "
            "%d; complete the row, or remove it",
            row->line == table->source->line ? text_excerpt(line.text, line.length).text : "...",
            row->count, model, table->least);
    if (row->reach <= table->header.count) {
        if (row->count > table->header.count)
            warn_of_extra_cell(table, model);
        return true;
    }
    struct span extra = table_cell(table, row->reach - 1);
    return source_error_at(table->source, row->line, error,
                           "the row is long: \"%s\" is in column %d, and the %s has %d; quote any "
                           "cell that holds the separator, and write numbers like 1234.5",
                           text_excerpt(extra.text, extra.length).text, row->reach, model,
                           table->header.count);
}

bool table_next_row(struct table *table, bool *ended, struct error *error) {
    *ended = false;
    bool waited = table->first_row_waits;
    table->first_row_waits = false;
    if (waited && table->row.filled > 0)
        return true;
    struct span line;
    while (source_next_line(table->source, &line, error)) {
        *ended = !line.text;
        if (*ended)
            return table->total_line == 0 ||
                   source_error_at(table->source, table->total_line, error,
                                   "the last row looks like a sum of the others; remove it, or "
                                   "move it up if Total is a real name");
        if (!read_row(table, line, error))
            return false;
        if (table->row.filled > 0) {
            table->total_line = table->row.says_total ? table->row.line : 0;
            return check_width(table, line, error);
        }
    }
    return false;
}

void table_close(struct table *table) {
    csv_free(&table->parser);
    memory_free(table->header.places);
    memory_free(table->header.bytes);
    memory_free(table->row.places);
    memory_free(table->row.bytes);
    memory_free(table->wanted);
    *table = (struct table){0};
}
