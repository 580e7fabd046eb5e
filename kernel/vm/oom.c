#include "vm/oom.h"

#include <errno.h>
#include <signal.h>

#include "arch/clock.h"
#include "lib/util.h"
#include "vm/evict.h"
#include "vm/space.h"

/* Bytes of whatever has run out. Shared memory counts against all who map it. */
static uint64_t burden(struct space *space, int error)
{
    uint64_t pages = space->resident + space->swapped;
    uint64_t tables = space->table.pages;
    list_for_each (region, &space->regions, struct region, link) {
        if (region->kind == REGION_SHARED) {
            pages += region->object->swapped;
            tables += region->object->table.pages;
        }
    }
    if (error != -ENOMEM)
        return pages * PAGE_SIZE;
    return tables * PAGE_SIZE + space->resident * sizeof(struct mapping) +
           space->region_count * sizeof(struct region) + KERNEL_STACK_SIZE;
}

/* The largest process of the largest job, so that a crowd of small ones cannot hide. Process 1 is
 * the last resort. */
static struct space *find_offender(int error)
{
    struct space *offender = NULL;
    uint64_t worst_job = 0;
    uint64_t worst = 0;

    list_for_each (space, &spaces, struct space, link) {
        if (space->task->vital)
            continue;
        uint64_t own = burden(space, error);
        uint64_t job = 0;
        list_for_each (other, &spaces, struct space, link) {
            if (other->task->group == space->task->group)
                job += burden(other, error);
        }
        if (job > worst_job || (job == worst_job && own >= worst)) {
            offender = space;
            worst_job = job;
            worst = own;
        }
    }
    return offender;
}

static bool someone_is_dying(void)
{
    list_for_each (space, &spaces, struct space, link) {
        if (space->task->signal)
            return true;
    }
    return false;
}

bool oom_relieve(int error)
{
    if (!someone_is_dying()) {
        struct space *offender = find_offender(error);
        task_kill_because(offender ? offender->task : current, SIGKILL,
                          "%s, and it was using the most memory", evict_trouble(error));
    }
    return task_sleep_killable(NULL, clock_now() + MILLISECOND);
}
