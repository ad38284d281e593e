#include "server/formats/cell.h"

#include "server/base/log.h"
#include "server/base/macros.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { SHAPEFILE_NAME_MAX = 10, HOUR = 3600 };

/* The next character of a name in its plain form, or -1 at its end. */
static int take_letter(struct span *name) {
    size_t gap = 0;
    while (gap < name->length && name->text[gap] && strchr(" \t\n_-", name->text[gap]))
        gap++;
    if (name->length == 0)
        return -1;
    int letter = gap > 0 ? '_' : (unsigned char)*name->text;
    name->text += MAX(gap, 1);
    name->length -= MAX(gap, 1);
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

bool header_is(const struct table *table, int column, const char *name, bool cut) {
    struct span header = table_row_cell(&table->header, column);
    struct span wanted = {name, strlen(name)};
    for (int count = 0; table->has_header; count++) {
        int letter = take_letter(&header);
        if (letter < 0)
            return count > 0 && (wanted.length == 0 || (cut && count == SHAPEFILE_NAME_MAX));
        if (letter != take_letter(&wanted))
            break;
    }
    return false;
}

struct column_label column_label(const struct table *table, int column) {
    struct column_label label;
    struct span header =
        table->has_header ? table_row_cell(&table->header, column) : (struct span){0};
    if (header.length > 0)
        snprintf(label.text, sizeof label.text, "\"%s\"",
                 text_excerpt(header.text, header.length).text);
    else
        snprintf(label.text, sizeof label.text, "%d", column + 1);
    return label;
}

struct header_list header_list(const struct table *table) {
    struct header_list list = {"none"};
    size_t used = 0;
    for (int column = 0; column < table->header.count; column++) {
        struct column_label label = column_label(table, column);
        bool fits = used + strlen(label.text) + sizeof ", , ..." <= sizeof list.text;
        used += (size_t)snprintf(list.text + used, sizeof list.text - used, "%s%s",
                                 column > 0 ? ", " : "", fits ? label.text : "...");
        if (!fits)
            break;
    }
    return list;
}

bool cell_could_be_thousands(struct span cell) {
    size_t sign = *cell.text == '-' || *cell.text == '+';
    if (cell.length < sign + strlen("1,000") || cell.length > sign + strlen("100,000"))
        return false;
    const char *mark = cell.text + cell.length - strlen(",000");
    for (int i = 1; i <= 3; i++)
        if (mark[i] < '0' || mark[i] > '9')
            return false;
    return cell.text[sign] != '0' && (*mark == ',' || *mark == '.');
}

static void note_mark(const struct table *table, int column, const char *mark,
                      struct notation *notation) {
    struct notation_mark *seen = *mark == ',' ? &notation->comma : &notation->point;
    if (!cell_could_be_thousands(table_cell(table, column)))
        seen->proven = true;
    else if (seen->doubt_line == 0)
        *seen = (struct notation_mark){seen->proven, table->row.line, column,
                                       cell_excerpt(table, column)};
}

/* The cell's decimal mark, if there is a choice of them. */
static const char *find_mark(const struct table *table, struct span cell) {
    if (table->separator == ',')
        return NULL;
    const char *comma = memchr(cell.text, ',', cell.length);
    return comma ? comma : memchr(cell.text, '.', cell.length);
}

static char point_of(const char *mark) {
    return mark && *mark == ',' ? ',' : '.';
}

static bool parse_number(const struct table *table, int column, struct notation *notation,
                         struct decimal *number) {
    struct span cell = table_cell(table, column);
    const char *mark = find_mark(table, cell);
    if (!decimal_parse(cell.text, cell.length, point_of(mark), number))
        return false;
    if (mark)
        note_mark(table, column, mark, notation);
    return true;
}

bool cell_number(const struct table *table, int column, struct notation *notation,
                 struct decimal *number, struct error *error) {
    if (parse_number(table, column, notation, number))
        return true;
    struct span cell = table_cell(table, column);
    struct span header = table_row_cell(&table->header, column);
    if (table->has_header && cell.length == header.length &&
        memcmp(cell.text, header.text, cell.length) == 0)
        return cell_error(table, column, error, "repeats the header; remove the row");
    if (memchr(cell.text, ',', cell.length))
        return cell_error(table, column, error,
                          "has a comma that may mark thousands or decimals; write numbers like "
                          "1234.5");
    return cell_error(table, column, error,
                      "is not a number; write one like 1234.5, with no unit and no mark for "
                      "thousands%s",
                      table->has_header || table->row.line > table->header.line
                          ? ", or remove the row"
                          : ", or drop --no-header if this is a header");
}

/* Takes AM or PM off the end, and gives the hours that it adds; -1 for neither. */
static int take_meridiem(struct span *cell) {
    const char *last = cell->length > 2 ? cell->text + cell->length - 2 : "";
    int hours = strncasecmp(last, "am", 2) == 0 ? 0 : strncasecmp(last, "pm", 2) == 0 ? 12 : -1;
    if (hours < 0)
        return hours;
    cell->length -= 2;
    /* Newer spreadsheets write a no-break space before it, plain or narrow. */
    static const char *const spaces[] = {" ", "\xc2\xa0", "\xe2\x80\xaf"};
    for (size_t i = 0; i < COUNT_OF(spaces); i++) {
        size_t size = strlen(spaces[i]);
        if (cell->length > size && memcmp(cell->text + cell->length - size, spaces[i], size) == 0)
            cell->length -= size;
    }
    return hours;
}

static bool parse_clock(const struct table *table, struct span cell, struct decimal *time) {
    int added = take_meridiem(&cell);
    if (!decimal_parse_clock(cell.text, cell.length, point_of(find_mark(table, cell)), time))
        return false;
    if (added < 0)
        return true;
    if (time->exponent != 0 || time->digits < HOUR || time->digits >= 13 * HOUR)
        return false;
    time->digits = time->digits % (12 * HOUR) + (uint64_t)added * HOUR;
    return true;
}

bool cell_time_of_day(const struct table *table, int column, struct notation *notation,
                      struct decimal *time, struct error *error) {
    return parse_clock(table, table_cell(table, column), time) ||
           parse_number(table, column, notation, time) ||
           cell_error(table, column, error,
                      "is not a time of day; write HH:MM, HH:MM:SS or a number, or leave it blank");
}

bool cell_truth(const struct table *table, int column, bool *truth, struct error *error) {
    /* Falsehoods and truths by turns. PostgreSQL writes t and f, and data frames 1.0 and 0.0. */
    static const char *const words[] = {"false", "true", "0", "1",   "no",  "yes", "f",
                                        "t",     "n",    "y", "0.0", "1.0", "0,0", "1,0"};
    struct span cell = table_cell(table, column);
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if ((*cell.text | 0x20) == *words[i] && strlen(words[i]) == cell.length &&
            strncasecmp(words[i], cell.text, cell.length) == 0) {
            *truth = i % 2;
            return true;
        }
    }
    return cell_error(table, column, error,
                      "is neither true nor false; write true or false, yes or no, or 1 or 0, "
                      "or leave the column out with --column two_way=");
}

static bool refuse_doubt(const struct notation_mark *mark, const struct table *table,
                         struct error *error) {
    return column_error_at(table, mark->doubt_line, mark->doubt_column, error,
                           "\"%s\" may be thousands or a decimal, and the file's other numbers do "
                           "not settle it; save it with no marks for thousands, or write %s0 for "
                           "the decimal",
                           mark->doubt.text, mark->doubt.text);
}

bool notation_check(const struct notation *notation, const struct table *table,
                    struct error *error) {
    const struct notation_mark *point = &notation->point;
    const struct notation_mark *comma = &notation->comma;
    if (comma->doubt_line > 0 && (!comma->proven || point->proven))
        return refuse_doubt(comma, table, error);
    if (point->doubt_line > 0 && comma->proven)
        return refuse_doubt(point, table, error);
    if (point->doubt_line > 0 && !point->proven)
        log_event("%s: warning: \"%s\" on line %" PRIu64
                  " is read as a decimal; if its point marks "
                  "thousands, save the file without such marks",
                  table->source->name, point->doubt.text, point->doubt_line);
    return true;
}
