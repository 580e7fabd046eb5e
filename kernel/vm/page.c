#include "vm/page.h"

#include <string.h>

#include "arch/riscv.h"
#include "lib/util.h"

bool page_in_region(struct page *page, struct space *space, struct region *region, uint64_t address,
                    bool write)
{
    *page = (struct page){.space = space,
                          .pool = region_pool(space, region),
                          .region = region,
                          .address = page_floor(address),
                          .entry = sv39_find(&space->table, address),
                          .write = write};
    uint64_t zero_from = region->zero_from ? region->zero_from : USER_END;
    if (!region->object || page->address >= zero_from)
        return true;

    uint64_t offset = region->offset + (page->address - region->start);
    if (offset >= region->object->size)
        return false;
    page->object = region->object;
    page->index = (uint32_t)(offset / PAGE_SIZE);
    page->own_copy = object_is_file(page->object) && (write || page->pool == space->data_pool ||
                                                      page->address + PAGE_SIZE > zero_from);
    return true;
}

bool page_in_file(struct page *page, struct space *space, struct object *file, uint64_t index)
{
    *page = (struct page){
        .space = space, .pool = space->pool, .object = file, .index = (uint32_t)index};
    return index * PAGE_SIZE < file->size;
}

bool page_following(const struct page *page, struct page *next)
{
    uint64_t address = page->address + PAGE_SIZE;
    if (!page->region)
        return page_in_file(next, page->space, page->object, page->index + 1UL);
    return address < page->region->end &&
           page_in_region(next, page->space, page->region, address, false);
}

bool page_reach(struct page *page)
{
    if (page->region && !page->entry)
        page->entry = sv39_reach(&page->space->table, page->address);
    return (!page->region || page->entry) &&
           (!page->object || object_reach(page->object, page->index));
}

/* True once the process has a page of its own here, or if there never was an object's. */
static bool own_entry_decides(const struct page *page)
{
    return !page->object || (page->entry && (*page->entry & (PTE_RESIDENT | PTE_SWAPPED)));
}

static pte_t deciding_entry(const struct page *page)
{
    if (!own_entry_decides(page))
        return object_entry(page->object, page->index);
    return page->entry ? *page->entry : 0;
}

struct frame *page_frame(const struct page *page)
{
    pte_t entry = deciding_entry(page);
    return entry & PTE_SWAPPED ? frame_of_slot(entry_slot(entry)) : entry_frame(entry);
}

struct origin page_origin(const struct page *page)
{
    pte_t entry = deciding_entry(page);
    if (entry & PTE_SWAPPED)
        return (struct origin){EVENT_SWAP_READ, entry_slot(entry)};
    if (page->object && object_is_file(page->object))
        return (struct origin){EVENT_FILE_READ, page->index};
    return (struct origin){EVENT_ZERO_FILL, 0};
}

static bool belongs_to_object(const struct page *page)
{
    return !own_entry_decides(page) && !page->own_copy;
}

page_id page_identity(const struct page *page)
{
    if (belongs_to_object(page))
        return (page_id)page->object->id << 32 | page->index;
    if (page->pool->settings.flags & POOL_STRING)
        return page->address / PAGE_SIZE - page->pool->first_page;
    return (page_id)page->space->id << 32 | page->address / PAGE_SIZE;
}

static bool mapped_by_others(const struct page *page, const struct frame *frame)
{
    return frame->mappings && (frame->mappings->next || frame->mappings->entry != page->entry);
}

bool page_needs_copy(const struct page *page, const struct frame *frame)
{
    if (frame->object)
        return page->own_copy;
    return page->write && mapped_by_others(page, frame);
}

void page_trim(const struct page *page, const struct frame *frame)
{
    uint64_t kept = page->object->size - page->index * PAGE_SIZE;
    if (page->own_copy && page->region->zero_from)
        kept = MIN(kept, page->region->zero_from - page->address);
    if (kept < PAGE_SIZE)
        memset((char *)frame_data(frame) + kept, 0, PAGE_SIZE - kept);
}

struct frame *page_admit(const struct page *page, const struct frame *original, bool on_demand)
{
    struct mapping *mapping = NULL;
    if (page->region && !(mapping = mapping_create(page->space, page->address, page->entry)))
        return NULL;

    page_id id = page_identity(page);
    struct origin origin = page_origin(page);
    struct frame *frame = frame_alloc(page->pool);
    if (original) {
        memcpy(frame_data(frame), frame_data(original), PAGE_SIZE);
        /* A copy of a file's page can be made again, until it is written. No other copy can. */
        if (original->object)
            page_trim(page, frame);
        else
            frame->dirty = true;
    } else if (origin.kind == EVENT_SWAP_READ) {
        slot_hold(origin.position);
        frame_take_slot(frame, origin.position);
    }
    if (belongs_to_object(page))
        object_set_frame(page->object, page->index, frame);
    if (mapping)
        frame_map(frame, mapping);
    frame->index = frames_admit(page->pool->frames, id, frame, on_demand);
    return frame;
}

bool page_share(const struct page *page, struct frame *frame)
{
    if (!page->region || (*page->entry & PTE_RESIDENT))
        return true;
    struct mapping *mapping = mapping_create(page->space, page->address, page->entry);
    if (mapping)
        frame_map(frame, mapping);
    return mapping != NULL;
}

static bool may_write(const struct page *page, struct frame *frame)
{
    /* A recording tells writes from reads by letting the first write trap. */
    if (!page->write && (frame->pool->settings.flags & POOL_RECORD))
        return false;
    if (frame->object)
        return !object_is_file(frame->object);
    if (frame_is_shared(frame))
        return false;
    /* Others may hold the slot. They can keep it, and this process the frame: no need to copy. */
    if (page->write && frame->slot != NO_SLOT && slot_holders(frame->slot) > 1)
        frame_leave_slot(frame);
    return frame->slot == NO_SLOT || slot_holders(frame->slot) == 1;
}

void page_reveal(const struct page *page, struct frame *frame)
{
    if (!page->region)
        return;
    pte_t access = region_access(page->region);
    if (!may_write(page, frame))
        access &= ~PTE_W;
    if (access & PTE_X)
        fence_instructions();
    entry_set_access(page->entry, access);
}
