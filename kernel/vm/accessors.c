#include "vm/accessors.h"

#include "arch/kmem.h"
#include "lib/util.h"
#include "vm/object.h"
#include "vm/share.h"
#include "vm/space.h"

static bool referenced(const void *page)
{
    return frame_was_referenced(page);
}

static void clear_referenced(void *page)
{
    frame_forget_referenced(page);
}

static bool dirty(const void *page)
{
    return frame_was_written(page);
}

static bool pinned(const void *page)
{
    const struct frame *frame = page;
    const struct pool *pool = frame->pool;
    return frame->busy || frame->locks || (pool->pinner && progress_needs(pool->pinner, frame)) ||
           (pool->scope != SCOPE_ALL && !share_in_scope(frame));
}

static bool is_file(const void *page)
{
    const struct frame *frame = page;
    return frame->object && object_is_file(frame->object);
}

static int owner(const void *page)
{
    const struct space *space = frame_owning_space(page);
    return space ? space->task->pid : 0;
}

/* A page that nobody maps ages whenever anybody runs. */
static uint64_t owner_time(const void *page)
{
    const struct space *space = frame_owning_space(page);
    return (space ? space->task->usage.user_ns : processor_time.user_ns) / MICROSECOND;
}

static void moved(void *page, int index)
{
    struct frame *frame = page;
    frame->index = index;
}

const struct frames_machine kernel_accessors = {
    .alloc = kmem_alloc,
    .free = kmem_free,
    .referenced = referenced,
    .clear_referenced = clear_referenced,
    .dirty = dirty,
    .pinned = pinned,
    .is_file = is_file,
    .owner = owner,
    .owner_time = owner_time,
    .moved = moved,
};
