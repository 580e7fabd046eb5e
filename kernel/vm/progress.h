/* Making sure that an instruction finishes.
 *
 * One instruction can need four pages at once: it may straddle two, and so may its operand. A
 * policy such as MRU could evict one to load the next, for ever, and the kernel cannot see an
 * instruction retire. But a process that faults again with the same registers has not moved on, so
 * the pages that it has asked for since then are pinned. Only one process in a pool may have pins,
 * or two could each hold half of the frames. */
#ifndef VM_PROGRESS_H
#define VM_PROGRESS_H

#include <stdbool.h>

#include "arch/trap.h"

#define INSTRUCTION_PAGES 4

struct frame;
struct pool;
struct space;

struct progress {
    uint64_t registers;                /* a hash of them at the last fault */
    uint32_t pages[INSTRUCTION_PAGES]; /* that this instruction has been given */
    int count;
    bool repeated;         /* this is not the instruction's first fault */
    bool interrupted;      /* the timer has struck since the last fault */
    uint32_t pools;        /* a bit for each pool in which it has pins */
    uint64_t crossings[2]; /* hashes at the last fetches near the edge of a page */
    uint64_t loop_edge;
};

/* Around the service of a page fault. */
void progress_begin_fault(struct space *space, const struct registers *registers, uint64_t address,
                          bool fetch);
void progress_end_fault(struct space *space, uint64_t address);
/* Before a search for a victim. Returns false if the pool is too small for the instruction. */
bool progress_pin(struct space *space, struct pool *pool);

/* The process has moved on. */
void progress_made(struct space *space);
void progress_at_timer(struct space *space, const struct registers *registers);

/* True if the instruction in hand has been given this frame. */
bool progress_needs(const struct space *space, const struct frame *frame);

#endif
