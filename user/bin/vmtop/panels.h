/* The parts of the screen above the map. */
#ifndef VMTOP_PANELS_H
#define VMTOP_PANELS_H

#include "user/bin/vmtop/sample.h"

enum { RATES_ROWS = 4 };

/* The title, and three rates with their history. */
void panel_rates(const struct sample *sample);
/* These draw a heading, and use at most `rows` rows in all: 2 or more. */
void panel_pools(int selected, int hidden, int rows);
void panel_processes(const struct sample *sample, int rows);

#endif
