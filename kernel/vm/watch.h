/* Seeing every reference, for the policies that need it.
 *
 * Hardware reports only faults, so in a watched pool every resident page is HIDDEN but for those
 * of the instruction in hand. Each change of page is then a soft fault: a trap with no I/O. */
#ifndef VM_WATCH_H
#define VM_WATCH_H

#include "vm/pool.h"

/* Starts or stops watching, as the pool's policy and flags now require. */
void watch_follow_policy(struct pool *pool);

/* A trap has shown a reference: to a page that needs a frame, or to one that has a frame. */
void watch_miss(struct pool *pool);
void watch_hit(struct frame *frame);
/* `frame` is about to be revealed: hides the pages that were in use before it. */
void watch_open(const struct space *space, struct frame *frame);
void watch_forget(const struct frame *frame);

/* One reference of a string is over, and `foresight` goes with the next. May sleep. */
void watch_step(struct pool *pool, uint32_t foresight);

#endif
