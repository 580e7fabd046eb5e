#include "vm/space.h"

#include "arch/kmem.h"
#include "vm/pool.h"

struct list spaces = LIST_EMPTY(spaces);

struct space *space_create(struct task *task, struct pool *pool)
{
    struct space *space = kmem_alloc(sizeof *space);
    if (!space || !sv39_create(&space->table)) {
        kmem_free(space);
        return NULL;
    }
    list_init(&space->regions);
    list_insert_before(&spaces, &space->link);
    space->task = task;
    space->id = object_new_id();
    space_join(space, pool);
    return space;
}

void space_join(struct space *space, struct pool *pool)
{
    struct pool **place = pool->settings.flags & POOL_DATA_ONLY ? &space->data_pool : &space->pool;
    struct pool *left = *place;
    *place = pool;
    pool_hold(pool);
    if (place == &space->pool) {
        space->owned = 0;
        if (space->resident > 0) {
            for_each_frame (pool->frames, index)
                space->owned += frame_owning_space(pool_frame(pool, index)) == space;
        }
        load_restart(space);
    }
    pool_drop(left);
}

void space_destroy(struct space *space)
{
    progress_made(space);
    while (!list_is_empty(&space->regions))
        region_destroy(space, container_of(space->regions.next, struct region, link));
    sv39_destroy(&space->table);
    list_remove(&space->link);
    pool_drop(space->data_pool);
    pool_drop(space->pool);
    kmem_free(space);
}

/* Nothing is read or copied: the child becomes another holder of the same frame or slot. */
static bool share_entry(struct space *child, uint64_t address, pte_t *original, bool is_private)
{
    struct frame *frame = entry_frame(*original);
    if (!frame && !(*original & PTE_SWAPPED))
        return true;
    pte_t *entry = sv39_reach(&child->table, address);
    if (!entry)
        return false;

    if (!frame) {
        slot_hold(entry_slot(*original));
        *entry = *original & ~PTE_SEEN;
        child->swapped++;
        return true;
    }
    struct mapping *mapping = mapping_create(child, address, entry);
    if (!mapping)
        return false;
    if (is_private)
        entry_set_access(original, *original & PTE_ACCESS & ~PTE_W);
    frame_map(frame, mapping);
    entry_set_access(entry, *original & PTE_ACCESS);
    return true;
}

static bool share_region(struct space *parent, struct space *child, const struct region *region)
{
    if (!region_add(child, region, &child->regions))
        return false;
    for_each_entry (entry, address, &parent->table, region->start, region->end) {
        if (!share_entry(child, address, entry, region->kind != REGION_SHARED))
            return false;
    }
    return true;
}

struct space *space_fork(struct space *parent, struct task *task)
{
    struct space *child = space_create(task, parent->pool);
    if (!child)
        return NULL;
    child->heap_start = parent->heap_start;
    child->heap_end = parent->heap_end;
    child->size = parent->size;
    list_for_each (region, &parent->regions, struct region, link) {
        if (!share_region(parent, child, region)) {
            space_destroy(child);
            return NULL;
        }
    }
    (parent->data_pool ? parent->data_pool : parent->pool)->counts.forks++;
    return child;
}
