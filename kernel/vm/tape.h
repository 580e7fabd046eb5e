/* A program's references on a disk: written out for POOL_RECORD, or read back for POOL_FORESEE.
 * Both stream, so a run can be of any length. */
#ifndef VM_TAPE_H
#define VM_TAPE_H

#include "vm/page.h"

extern int tapes_open;

/* Gives the pool a tape if its flags call for one. Returns false if memory ran out. */
bool tape_open(struct pool *pool, uint32_t flags);
void tape_close(struct pool *pool);

/* An access to this page has trapped. Kills a process that departs from its future. May sleep. */
void tape_note(const struct page *page);
/* Sends the last reference of a recording, which until now might still have become a write. */
void tape_finish(struct pool *pool);

#endif
