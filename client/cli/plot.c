#include "client/cli/plot.h"

#include "client/cli/output.h"
#include "protocol/number.h"

enum { ROWS_MAX = 17, ROWS_PER_LABEL = 4, COLUMNS_MIN = 10, LABEL_GAP = 6 };

struct axis {
    int64_t least, range;
    size_t last; /* cell */
    int decimals;
};

struct canvas {
    struct axis x, y;
    char *cells; /* row by row, from the bottom */
    size_t margin;
};

/* part / whole of `amount`, rounded to the nearest. */
static int64_t share(int64_t amount, int64_t part, int64_t whole) {
    return whole ? (int64_t)(((__int128)amount * part + whole / 2) / whole) : 0;
}

static int64_t cell_of(const struct axis *axis, int64_t value) {
    return share((int64_t)axis->last, value - axis->least, axis->range);
}

static int64_t value_at(const struct axis *axis, size_t cell) {
    return axis->least + share(axis->range, (int64_t)cell, (int64_t)axis->last);
}

static struct number_text label_at(const struct axis *axis, size_t cell) {
    return number_text(value_at(axis, cell), axis->decimals);
}

static struct axis axis_over(const struct plot *plot, int which) {
    int64_t least = INT64_MAX;
    int64_t most = 0;
    for (size_t i = 0; i < plot->count; i++) {
        int64_t value = plot->points[i].on[which];
        least = value < least ? value : least;
        most = value > most ? value : most;
    }
    return (struct axis){.least = least, .range = most - least, .decimals = plot->decimals[which]};
}

static void put(const struct canvas *canvas, int64_t column, int64_t row, char mark) {
    char *cell = canvas->cells + (size_t)row * (canvas->x.last + 1) + column;
    if (*cell != '*')
        *cell = mark;
}

static void draw_piece(const struct canvas *canvas, struct plot_point from, struct plot_point to,
                       bool steps) {
    int64_t left = cell_of(&canvas->x, from.on[AXIS_X]);
    int64_t across = cell_of(&canvas->x, to.on[AXIS_X]) - left;
    int64_t row = cell_of(&canvas->y, from.on[AXIS_Y]);
    int64_t rise = cell_of(&canvas->y, to.on[AXIS_Y]) - row;
    int64_t direction = rise < 0 ? -1 : 1;
    rise *= direction;
    if (steps) {
        for (int64_t i = 1; i <= across; i++)
            put(canvas, left + i, row, '-');
        for (int64_t i = 0; i < rise; i++)
            put(canvas, left + across, row + i * direction, i == 0 ? '+' : '|');
        return;
    }
    int64_t length = across > rise ? across : rise;
    for (int64_t i = 1; i < length; i++)
        put(canvas, left + share(across, i, length), row + direction * share(rise, i, length), '.');
}

static void add_repeated(struct buffer *out, char character, size_t count) {
    memset(require_room(out, count), character, count);
    out->length += count;
}

static void end_line(struct buffer *out) {
    while (out->length > 0 && out->bytes[out->length - 1] == ' ')
        out->length--;
    buffer_add_text(out, "\n");
}

static void add_rows(struct buffer *out, const struct canvas *canvas) {
    for (size_t row = canvas->y.last + 1; row-- > 0;) {
        bool labelled = row % ROWS_PER_LABEL == 0 || row == canvas->y.last;
        struct number_text label = labelled ? label_at(&canvas->y, row) : (struct number_text){""};
        add_repeated(out, ' ', canvas->margin - 2 - strlen(label.text));
        buffer_add_text(out, label.text);
        buffer_add_text(out, labelled ? " +" : " |");
        buffer_add(out, canvas->cells + row * (canvas->x.last + 1), canvas->x.last + 1);
        end_line(out);
    }
}

/* Each label starts under its tick, but the last ends under its own. */
static void add_x_axis(struct buffer *out, const struct canvas *canvas, const char *name) {
    const struct axis *x = &canvas->x;
    struct buffer labels = {0};
    add_repeated(out, ' ', canvas->margin - 1);
    buffer_add_text(out, "+");
    size_t line = out->length;
    add_repeated(out, '-', x->last + 1);
    struct number_text last = label_at(x, x->last);
    size_t last_length = strlen(last.text);
    size_t stride = strlen(number_text(x->least + x->range, 0).text) + 1 + LABEL_GAP;
    for (size_t cell = 0; cell < x->last; cell += stride) {
        int64_t value = value_at(x, cell);
        size_t tick = (size_t)cell_of(x, value);
        struct number_text label = number_text(value, x->decimals);
        if (cell > 0 &&
            (tick <= labels.length || tick + strlen(label.text) + last_length >= x->last))
            continue;
        out->bytes[line + tick] = '+';
        add_repeated(&labels, ' ', tick - labels.length);
        buffer_add_text(&labels, label.text);
    }
    if (x->range > 0 && labels.length + last_length <= x->last) {
        out->bytes[line + x->last] = '+';
        add_repeated(&labels, ' ', x->last + 1 - last_length - labels.length);
        buffer_add_text(&labels, last.text);
    }
    end_line(out);
    require_memory(&labels);
    add_repeated(out, ' ', canvas->margin);
    buffer_add(out, labels.bytes, labels.length);
    end_line(out);
    add_repeated(out, ' ', canvas->margin + x->last + 1 - strlen(name));
    buffer_add_text(out, name);
    end_line(out);
    buffer_free(&labels);
}

void plot_draw(struct buffer *out, const struct plot *plot, size_t width) {
    struct canvas canvas = {.x = axis_over(plot, AXIS_X), .y = axis_over(plot, AXIS_Y)};
    canvas.y.last = canvas.y.range < ROWS_MAX ? (size_t)canvas.y.range : ROWS_MAX - 1;
    for (size_t row = 0; row <= canvas.y.last; row++) {
        size_t margin = strlen(label_at(&canvas.y, row).text) + 2;
        canvas.margin = margin > canvas.margin ? margin : canvas.margin;
    }
    canvas.x.last = (width > canvas.margin + COLUMNS_MIN ? width - canvas.margin : COLUMNS_MIN) - 1;
    struct buffer cells = {0};
    add_repeated(&cells, ' ', (canvas.x.last + 1) * (canvas.y.last + 1));
    canvas.cells = cells.bytes;
    for (size_t i = 0; i < plot->count; i++) {
        struct plot_point point = plot->points[i];
        put(&canvas, cell_of(&canvas.x, point.on[AXIS_X]), cell_of(&canvas.y, point.on[AXIS_Y]),
            '*');
        if (i > 0)
            draw_piece(&canvas, plot->points[i - 1], point, plot->steps);
    }
    buffer_add_text(out, plot->names[AXIS_Y]);
    end_line(out);
    add_rows(out, &canvas);
    add_x_axis(out, &canvas, plot->names[AXIS_X]);
    buffer_free(&cells);
}
