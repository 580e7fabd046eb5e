/* Writing frames to swap. */
#ifndef VM_PAGEOUT_H
#define VM_PAGEOUT_H

#include "vm/frame.h"

/* Writes up to CLUSTER_MAX busy frames, to consecutive slots where it can, and makes them clean.
 * A frame that is written to meanwhile is dirty again afterwards. Sleeps. Returns 0; or -ENOSPC if
 * swap is full, or -EROFS if its writes keep failing, and then some frames are still dirty. */
int pageout_write(struct frame *frames[], size_t count);

#endif
