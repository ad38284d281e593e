/* A whole curve, as CSV or as a picture. */
#include "client/cli/output.h"
#include "client/cli/plot.h"
#include "client/cli/session.h"
#include "client/lib/walk.h"
#include "protocol/number.h"

#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { DEFAULT_WIDTH = 80, WIDTH_MAX = 2000 };

static size_t terminal_width(void) {
    const char *columns = getenv("COLUMNS");
    int64_t width;
    if (columns && number_parse_plain(columns, strlen(columns), &width) && width > 0)
        return width < WIDTH_MAX ? (size_t)width : WIDTH_MAX;
    struct winsize size = {0};
    ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
    return size.ws_col > 0 ? size.ws_col : DEFAULT_WIDTH;
}

/* Takes the next point's two numbers, as they are written. */
static bool next_point(struct walk *points, struct json_span pair[AXES]) {
    if (!walk_next(points))
        return false;
    struct walk numbers = walk_over(points->value);
    for (int axis = 0; axis < AXES; axis++) {
        if (!walk_next(&numbers) || !span_is_number(numbers.value))
            die_of_odd_reply(points->value);
        pair[axis] = numbers.value;
    }
    return true;
}

static struct decimal read_decimal(struct json_span text) {
    struct decimal number;
    if (!decimal_parse(text.text, text.length, '.', &number) ||
        decimal_places(&number) > NUMBER_DECIMALS_MAX)
        die_of_odd_reply(text);
    return number;
}

static void add_picture(struct buffer *out, struct json_span points, struct plot plot) {
    struct json_span pair[AXES];
    for (struct walk walk = walk_over(points); next_point(&walk, pair); plot.count++)
        for (int axis = 0; axis < AXES; axis++) {
            struct decimal number = read_decimal(pair[axis]);
            int places = decimal_places(&number);
            plot.decimals[axis] = places > plot.decimals[axis] ? places : plot.decimals[axis];
        }
    if (plot.count == 0) {
        buffer_add_text(out, "nothing to draw: there is no route");
        buffer_add_text(out, plot.steps ? ", or closing costs nothing at any limit\n" : "\n");
        return;
    }
    struct buffer storage = {0};
    struct plot_point *point = (void *)require_room(&storage, plot.count * sizeof *point);
    plot.points = point;
    for (struct walk walk = walk_over(points); next_point(&walk, pair); point++)
        for (int axis = 0; axis < AXES; axis++) {
            struct decimal number = read_decimal(pair[axis]);
            if (!decimal_scale(&number, plot.decimals[axis], ROUND_DOWN, &point->on[axis]))
                die_of_odd_reply(pair[axis]);
        }
    plot_draw(out, &plot, terminal_width());
    buffer_free(&storage);
}

static void add_row(struct buffer *out, struct json_span x, struct json_span y) {
    buffer_add_span(out, x);
    buffer_add_text(out, ",");
    buffer_add_span(out, y);
    buffer_add_text(out, "\n");
}

enum exit_status curve_run(struct session *session) {
    bool is_closure = strcmp(session->method->name, "closure") == 0;
    if (!is_closure && strcmp(session->method->name, "upgrade") != 0)
        die(STATUS_USAGE, "only closure and upgrade have a curve");
    struct json_span result = session_ask(session, "curve", QUESTION_OPTIONS,
                                          is_closure ? "\"of\":\"closure\"" : "\"of\":\"upgrade\"");
    struct json_span points = walk_member(result, "points");
    if (walk_over(points).bracket != '[')
        die_of_odd_reply(result);
    struct plot plot = {.names = {is_closure ? "limit" : "upgrades", is_closure ? "cost" : "time"},
                        .steps = is_closure};
    struct buffer out = {0};
    if (session->options->given[OPTION_PLOT]) {
        add_picture(&out, points, plot);
    } else {
        add_row(&out, span_of(plot.names[AXIS_X]), span_of(plot.names[AXIS_Y]));
        struct json_span pair[AXES];
        for (struct walk walk = walk_over(points); next_point(&walk, pair);)
            add_row(&out, pair[AXIS_X], pair[AXIS_Y]);
    }
    output_flush(&out);
    buffer_free(&out);
    return STATUS_OK;
}
