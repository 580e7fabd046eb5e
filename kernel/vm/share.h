/* Local allocation: each process of a pool has a share of its frames, equal or in proportion to
 * its size. There is still one policy for the pool. It is simply shown the frames outside a scope
 * as ones that cannot be evicted now. */
#ifndef VM_SHARE_H
#define VM_SHARE_H

#include "vm/pool.h"

/* Where a fault by `space` should get its frame. Returns true, with the pool's scope set, if that
 * is from a victim; false if it should take a free frame, or wait for one. */
bool share_needs_victim(struct pool *pool, struct space *space);
bool share_in_scope(const struct frame *frame);

#endif
