/* Load control. When the working sets of a pool's processes do not fit, some are suspended and
 * swapped out, and take turns.
 *
 * A working set is the distinct pages touched in a window of the process's own time. It must
 * count the pages that have been stolen since, or a thrashing process would look small: so an
 * entry keeps PTE_SEEN when it loses its A bit or its frame. */
#ifndef VM_LOAD_H
#define VM_LOAD_H

#include "lib/util.h"

#define LOAD_PERIOD (50 * MILLISECOND) /* between decisions */

struct pool;
struct space;

struct load {
    bool suspended;
    uint64_t since;        /* when it was last suspended or resumed */
    uint64_t window_start; /* in its own user time */
    uint32_t last_window;  /* pages touched in the last whole window */
    uint32_t working_set;
};

/* Forget the estimate of one space, or of all in a pool, and let them run. */
void load_restart(struct space *space);
void load_reset(struct pool *pool);
/* Every LOAD_PERIOD: estimates, suspends and resumes. */
void load_control(struct pool *pool);
/* A suspended process calls this in place of returning to user mode. It swaps itself out, and
 * sleeps until it is resumed or killed. */
void load_sit_out(struct space *space);

#endif
