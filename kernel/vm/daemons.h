/* The two tasks that work on pools in the background. The ticker keeps time for policies and load
 * control, and so never waits for a disk. The pager does the writing that no fault waits for. */
#ifndef VM_DAEMONS_H
#define VM_DAEMONS_H

#include "vm/pool.h"

void daemons_start(void);
void daemons_wake_ticker(void);
void daemons_wake_pager(void);
/* Wakes the pager if the pool has work for it. */
void daemons_note_pressure(const struct pool *pool);
bool daemons_is_pager(void);

#endif
