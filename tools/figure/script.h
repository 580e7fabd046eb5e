/* What figure.c gathers, and script.c turns into commands for gnuplot. */
#ifndef TOOLS_FIGURE_SCRIPT_H
#define TOOLS_FIGURE_SCRIPT_H

#include <stdio.h>

#include "tools/figure/figure.h"

struct point {
    double x, x_to, y;
};

struct series {
    struct series *next;
    enum series_style style;
    char *name;
    struct point *points;
    size_t count, capacity;
};

struct tick {
    struct tick *next;
    double place;
    char *name;
};

struct scale {
    char *label;
    int flags;
    struct tick *ticks;
    int tick_count;
    double min, max; /* of the data */
};

struct panel {
    struct panel *next;
    char *title;
    struct scale scales[AXIS_COUNT];
    struct series *first, *last;
    size_t point_count;
};

struct figure {
    char *path;
    struct panel *first, *last;
    int panel_count;
};

/* The script holds the points too, and draws to gnuplot's standard output. */
void figure_write_script(const struct figure *figure, FILE *script);

#endif
