/* A curve drawn in characters, with labelled axes. */
#pragma once

#include "client/lib/buffer.h"

enum { AXIS_X, AXIS_Y, AXES };

struct plot_point {
    int64_t on[AXES]; /* at least 0, in units of the axis's decimals */
};

struct plot {
    const struct plot_point *points; /* at least one, with x rising */
    size_t count;
    const char *names[AXES];
    int decimals[AXES];
    bool steps; /* y holds until the next point, where otherwise it runs straight to it */
};

/* Adds lines of at most `width` columns, unless that leaves no room beside the labels. */
void plot_draw(struct buffer *out, const struct plot *plot, size_t width);
