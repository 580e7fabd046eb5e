/* An address space: a page table, and the regions that say what may be in it. Only its own task
 * changes the regions, so they hold still while that task sleeps. */
#ifndef VM_SPACE_H
#define VM_SPACE_H

#include "sched/task.h"
#include "vm/load.h"
#include "vm/progress.h"
#include "vm/region.h"

struct space {
    struct page_table table;
    struct list regions; /* ascending */
    struct region *last_found;
    size_t region_count;
    uint64_t heap_start, heap_end;

    struct task *task;
    struct list link;
    uint32_t id;
    struct pool *pool;
    struct pool *data_pool; /* for its private writable pages; or null */

    /* In pages. */
    uint64_t size; /* of its regions, but for the stack and those that forbid access */
    uint32_t resident, swapped;
    uint32_t owned, share;    /* frames of `pool` that it mapped first, and how many it may have */
    uint64_t last_fault_time; /* its virtual time then, in microseconds */

    struct progress progress;
    struct load load;
    uint64_t burden; /* oom.c */
};

extern struct list spaces;

/* Both return null if memory ran out. */
struct space *space_create(struct task *task, struct pool *pool);
/* A copy that shares every private page, resident or swapped, until one side writes it. */
struct space *space_fork(struct space *parent, struct task *task);
void space_destroy(struct space *space);

/* Pages that are resident stay where they are; new ones go to `pool`. */
void space_join(struct space *space, struct pool *pool);

#endif
