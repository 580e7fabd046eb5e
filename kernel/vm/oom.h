/* What to do when a page fault cannot be served for lack of swap or kernel memory. A fault has no
 * way to return an error, so somebody has to die, and it should be the one to blame. */
#ifndef VM_OOM_H
#define VM_OOM_H

#include "vm/pool.h"

/* A fault in `pool` has met `error`: -ENOMEM, or one of pageout_write()'s. Kills the offender and
 * waits a moment. Returns true if the caller should try again, false if it has been killed. */
bool oom_relieve(const struct pool *pool, int error);

#endif
