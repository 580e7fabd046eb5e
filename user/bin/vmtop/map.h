/* The picture of a pool's frames. */
#ifndef VMTOP_MAP_H
#define VMTOP_MAP_H

#include "user/bin/vmtop/sample.h"

/* Draws a title and the frames in at most `rows` rows. If they do not all fit, it shows the part
 * that holds the hand, or the one `scroll` screens further on. */
void map_draw(const struct sample *sample, int pool, int rows, int scroll);

/* The colour that goes with a process's letter. */
int map_style(char letter);

#endif
