/* Changing an address space, by ranges of whole pages inside the lower half. Each function
 * returns 0 or a negated errno, as its namesake in POSIX does. */
#ifndef VM_MMAP_H
#define VM_MMAP_H

#include "vm/space.h"

/* Adds a region like `model`, in place of whatever was in its range. */
int mmap_place(struct space *space, const struct region *model);
int mmap_unmap(struct space *space, uint64_t start, uint64_t end);
int mmap_protect(struct space *space, uint64_t start, uint64_t end, int protection);
/* Moves the end of the heap, which need not be on a page boundary. */
int mmap_set_break(struct space *space, uint64_t end);

/* These may sleep. */
int mmap_advise(struct space *space, uint64_t start, uint64_t end, uint64_t advice);
int mmap_lock(struct space *space, uint64_t start, uint64_t end);
int mmap_unlock(struct space *space, uint64_t start, uint64_t end);
/* Pushes a private anonymous range out to swap. From then on `pool` pays for its pages. */
int mmap_bind(struct space *space, uint64_t start, uint64_t end, struct pool *pool);

#endif
