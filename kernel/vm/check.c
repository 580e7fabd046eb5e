#include "vm/check.h"

#include <errno.h>

#include "arch/kmem.h"
#include "lib/print.h"
#include "vm/pool.h"
#include "vm/space.h"

/* What the walk has found so far. */
struct tally {
    uint32_t *holders; /* by slot */
    uint64_t mappings, resident_entries;
};

static const char *check_mapping(const struct frame *frame, const struct mapping *mapping)
{
    pte_t entry = *mapping->entry;
    if (sv39_find(&mapping->space->table, mapping->page_number * PAGE_SIZE) != mapping->entry)
        return "has a mapping that is not in its page table";
    if (entry_frame(entry) != frame)
        return "has a mapping whose entry names another frame";
    if ((entry & PTE_V) && frame->pool->watched) {
        bool open = false;
        for (int i = 0; i <= INSTRUCTION_PAGES; i++)
            open |= frame->pool->open[i] == frame;
        if (!open)
            return "is watched, yet valid while not in use";
    }
    if (!(entry & PTE_W))
        return NULL;
    if (frame->object ? object_is_file(frame->object) : frame_is_shared(frame))
        return "is writable, yet others would see the write";
    if (frame->slot != NO_SLOT && slot_holders(frame->slot) > 1)
        return "is writable, yet others hold its slot";
    return NULL;
}

static const char *check_frame(const struct pool *pool, int index, struct tally *tally)
{
    const struct frame *frame = pool_frame(pool, index);
    int locks = 0;

    if (frame->pool != pool || frame->index != index)
        return "thinks that it is elsewhere";
    if (!frame->mappings && !frame->object && !frame->busy)
        return "is of no use to anyone";
    if (frame->object && entry_frame(object_entry(frame->object, frame->object_index)) != frame)
        return "is unknown to its object";
    if (frame->slot != NO_SLOT) {
        tally->holders[frame->slot]++;
        if (frame_of_slot(frame->slot) != frame)
            return "is unknown to its slot";
    }
    for_each_mapping (mapping, frame) {
        const char *trouble = check_mapping(frame, mapping);
        if (trouble)
            return trouble;
        locks += mapping->locked;
        tally->mappings++;
    }
    return locks == frame->locks ? NULL : "has miscounted its locks";
}

static int check_pool(const struct pool *pool, struct tally *tally, char *why)
{
    uint32_t resident = 0;
    uint32_t locked = 0;
    for_each_frame (pool->frames, index) {
        const char *trouble = check_frame(pool, index, tally);
        if (trouble)
            return fail_because(why, EFAULT, "frame %d of pool %d %s", index, pool->id, trouble);
        resident++;
        locked += pool_frame(pool, index)->locks > 0;
    }
    if (resident != (uint32_t)pool->frames->resident || locked != pool->locked ||
        (resident > pool->limit && !pool->changing))
        return fail_because(why, EFAULT, "pool %d counts %d of %u frames, %u locked; found %u, %u",
                            pool->id, pool->frames->resident, pool->limit, pool->locked, resident,
                            locked);
    return 0;
}

static int check_space(struct space *space, struct tally *tally, char *why)
{
    uint32_t resident = 0;
    uint32_t swapped = 0;
    uint32_t owned = 0;

    for_each_entry (entry, address, &space->table, 0, USER_END) {
        const struct region *region = region_at(space, address);
        const struct frame *frame = entry_frame(*entry);
        if (!region || (*entry & PTE_ACCESS & ~region_access(region)) ||
            (!frame && (*entry & PTE_V)))
            return fail_because(why, EFAULT, "pid %d has entry %#lx at %#lx, against its regions",
                                space->task->pid, *entry, address);
        if (frame) {
            resident++;
            owned += frame->pool == space->pool && frame->mappings->entry == entry;
        } else if (*entry & PTE_SWAPPED) {
            swapped++;
            tally->holders[entry_slot(*entry)]++;
        }
    }
    tally->resident_entries += resident;
    if (resident != space->resident || swapped != space->swapped || owned != space->owned)
        return fail_because(why, EFAULT,
                            "pid %d counts %u resident, %u swapped, %u owned; found %u, %u, %u",
                            space->task->pid, space->resident, space->swapped, space->owned,
                            resident, swapped, owned);
    return 0;
}

static void tally_object(const struct object *object, struct tally *tally)
{
    for_each_entry (entry, offset, &object->table, 0, object->size) {
        if (*entry & PTE_SWAPPED)
            tally->holders[entry_slot(*entry)]++;
    }
}

static int check_slots(const struct system_info *swap, const struct tally *tally, char *why)
{
    uint64_t used = 0;
    for (uint32_t slot = 0; slot < swap->slots; slot++) {
        if (slot_holders(slot) != tally->holders[slot])
            return fail_because(why, EFAULT, "slot %u counts %u holders; found %u", slot,
                                slot_holders(slot), tally->holders[slot]);
        used += tally->holders[slot] > 0;
    }
    if (used != swap->slots_used)
        return fail_because(why, EFAULT, "swap counts %lu slots in use; found %lu",
                            swap->slots_used, used);
    return 0;
}

static int check_with(const struct system_info *swap, struct tally *tally, char *why)
{
    for_each_pool (pool) {
        if (check_pool(pool, tally, why))
            return -EFAULT;
    }
    list_for_each (space, &spaces, struct space, link) {
        if (check_space(space, tally, why))
            return -EFAULT;
    }
    if (tally->mappings != tally->resident_entries)
        return fail_because(why, EFAULT, "frames know of %lu mappings, but page tables have %lu",
                            tally->mappings, tally->resident_entries);
    list_for_each (object, &shared_objects, struct object, link)
        tally_object(object, tally);
    return check_slots(swap, tally, why);
}

int check_everything(char *why)
{
    struct system_info swap;
    swap_describe(&swap);
    struct tally tally = {.holders = kmem_alloc(swap.slots * sizeof *tally.holders)};
    if (!tally.holders)
        return fail_because(why, ENOMEM, "the kernel has no memory for the check");
    int error = check_with(&swap, &tally, why);
    kmem_free(tally.holders);
    return error;
}
