/* Figures, drawn by gnuplot as SVG, PNG or PDF, in type large enough for a slide.
 *
 *     struct figure *figure = figure_create(path, "Reuse distances");
 *     figure_axis(figure, AXIS_X, "distance (pages)", AXIS_LOG);
 *     figure_axis(figure, AXIS_Y, "references", AXIS_WHOLE);
 *     figure_series(figure, SERIES_BARS, NULL);
 *     figure_point(figure, 1, 250); ...
 *     figure_finish(figure);
 *
 * Any string may be a user's. Strings are copied. */
#ifndef TOOLS_FIGURE_FIGURE_H
#define TOOLS_FIGURE_FIGURE_H

#include <stdbool.h>

enum axis { AXIS_X, AXIS_Y, AXIS_COUNT };

/* A linear vertical axis starts at 0, unless it is AXIS_TIGHT. */
enum axis_flag {
    AXIS_LOG = 1,   /* points at or below 0 are left out */
    AXIS_WHOLE = 2, /* ticks at whole numbers only */
    AXIS_TIGHT = 4  /* spans the data and little more */
};

enum series_style {
    SERIES_LINE,     /* with a symbol at each point, if they are few */
    SERIES_STEPS,    /* level from each point to the next */
    SERIES_BARS,     /* a histogram: figure_point(), or figure_span() for a bin's two edges */
    SERIES_POINTS,   /* smaller, the more there are */
    SERIES_SEGMENTS, /* level strokes, from figure_span() */
    SERIES_RINGS     /* draws attention to points of other series */
};

struct figure;

/* Fails with one line unless `path` ends in .svg, .png or .pdf, its folder can be written and
 * gnuplot is installed. Call it before long work. */
void figure_check(const char *path);

struct figure *figure_create(const char *path, const char *title);
/* Begins another panel below, with its own axes and series. */
void figure_panel(struct figure *figure, const char *title);
/* `label` gives the unit too; `flags` are of enum axis_flag. */
void figure_axis(struct figure *figure, enum axis axis, const char *label, int flags);
/* Names a place on an axis. An axis with any such names shows no numbers. */
void figure_tick(struct figure *figure, enum axis axis, double place, const char *name);

/* Begins a series, in the next colour. A null `name` keeps it out of the legend. */
void figure_series(struct figure *figure, enum series_style style, const char *name);
void figure_point(struct figure *figure, double x, double y);
void figure_span(struct figure *figure, double x_from, double x_to, double y);

/* Writes the file, or exits with one line; then frees the figure. */
void figure_finish(struct figure *figure);

#endif
