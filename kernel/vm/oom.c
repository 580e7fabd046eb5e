#include "vm/oom.h"

#include <errno.h>
#include <signal.h>

#include "arch/clock.h"
#include "lib/util.h"
#include "vm/evict.h"
#include "vm/space.h"

/* Killing a process frees its slots, and spares the pool that is stuck from writing its pages. */
static uint64_t pages_bound_for_swap(const struct space *space, const struct pool *stuck)
{
    uint64_t pages = space->swapped;
    for_each_frame (stuck->frames, index)
        pages += frame_owning_space(pool_frame(stuck, index)) == space;
    return pages;
}

/* How much of whatever has run out a process is using. Shared memory counts against all who map
 * it, once each. */
static uint64_t burden(struct space *space, const struct pool *stuck, int error)
{
    static uint64_t visit;
    uint64_t shared_slots = 0;
    uint64_t tables = space->table.pages;

    visit++;
    list_for_each (region, &space->regions, struct region, link) {
        if (region->kind == REGION_SHARED && region->object->last_visit != visit) {
            region->object->last_visit = visit;
            shared_slots += region->object->swapped;
            tables += region->object->table.pages;
        }
    }
    if (error != -ENOMEM)
        return pages_bound_for_swap(space, stuck) + shared_slots;
    return tables * PAGE_SIZE + space->resident * sizeof(struct mapping) +
           space->region_count * sizeof(struct region) + KERNEL_STACK_SIZE;
}

/* The largest process of the largest job, so that a crowd of small ones cannot hide. Process 1 is
 * the last resort. */
static struct space *find_offender(const struct pool *stuck, int error)
{
    struct space *offender = NULL;
    uint64_t worst_job = 0;
    uint64_t worst = 0;

    list_for_each (space, &spaces, struct space, link)
        space->burden = burden(space, stuck, error);
    list_for_each (space, &spaces, struct space, link) {
        if (space->task->vital)
            continue;
        uint64_t job = 0;
        list_for_each (other, &spaces, struct space, link) {
            if (other->task->group == space->task->group)
                job += other->burden;
        }
        if (job > worst_job || (job == worst_job && space->burden >= worst)) {
            offender = space;
            worst_job = job;
            worst = space->burden;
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

bool oom_relieve(const struct pool *pool, int error)
{
    if (!someone_is_dying()) {
        struct space *offender = find_offender(pool, error);
        task_kill_because(offender ? offender->task : current, SIGKILL,
                          "%s, and it was using the most memory", evict_trouble(error));
    }
    return task_sleep_killable(NULL, clock_now() + MILLISECOND);
}
