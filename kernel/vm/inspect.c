#include "vm/inspect.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "lib/util.h"
#include "vm/page.h"

int inspect_region(struct space *space, uint64_t address, struct region_info *info)
{
    const struct region *region = region_from(space, address);
    memset(info, 0, sizeof *info);
    if (!region)
        return -ENOENT;
    info->start = region->start;
    info->end = region->end;
    info->kind = region->kind;
    info->protection = (uint32_t)region->protection;
    info->pool = region_pool(space, region)->id;
    if (region->kind == REGION_FILE) {
        info->offset = region->offset;
        snprintf(info->file, sizeof info->file, "%s", region->object->name);
    }
    return 0;
}

static void walk(const struct space *space, uint64_t address, struct page_info *info)
{
    const pte_t *table = space->table.root;
    for (int level = SV39_LEVELS - 1; level >= 0; level--) {
        pte_t entry = table[sv39_index(address, level)];
        info->table[info->levels] = kernel_to_physical(table);
        info->entry[info->levels++] = entry;
        if (!(entry & PTE_V))
            return;
        table = pte_target(entry);
    }
}

static void describe_frame(const struct page *page, const struct frame *frame,
                           struct page_info *info)
{
    info->mappings = frame->mapping_count;
    bool mapped_here = page->entry && (*page->entry & PTE_RESIDENT);
    if (frame->object && object_is_file(frame->object))
        info->state = PAGE_CACHED;
    else if (frame->object || info->mappings > mapped_here)
        info->state = PAGE_SHARED;
    else
        info->state = PAGE_RESIDENT;
    info->pool = frame->pool->id;
    info->frame = frame->index;
    info->slot = frame->slot == NO_SLOT ? -1 : (int64_t)frame->slot;
    info->locked = frame->locks > 0;
}

/* The end of the run of untouched anonymous pages that starts with this one. */
static uint64_t untouched_until(const struct page *page)
{
    const struct region *region = page->region;
    uint64_t address = page->address + PAGE_SIZE;
    if (page->object) {
        uint64_t offset = (page->index + 1UL) * PAGE_SIZE;
        sv39_next(&page->object->table, &offset, region->offset + (region->end - region->start));
        return region->start + (offset - region->offset);
    }
    sv39_next(&page->space->table, &address, region->end);
    return address;
}

int inspect_page(struct space *space, uint64_t address, struct page_info *info)
{
    struct region *region = region_at(space, address);
    struct page page;

    memset(info, 0, sizeof *info);
    info->pool = info->frame = -1;
    info->slot = -1;
    info->next = page_floor(address) + PAGE_SIZE;
    if (address < USER_END)
        walk(space, address, info);
    if (!region)
        return -ENOENT;
    if (!page_in_region(&page, space, region, address, false)) {
        info->state = PAGE_FILE;
        info->next = region->end;
        return 0;
    }

    const struct frame *frame = page_frame(&page);
    struct origin origin = page_origin(&page);
    if (frame) {
        describe_frame(&page, frame, info);
    } else if (origin.kind == EVENT_SWAP_READ) {
        info->state = PAGE_SWAPPED;
        info->slot = origin.position;
    } else if (origin.kind == EVENT_FILE_READ) {
        info->state = PAGE_FILE;
    } else {
        info->state = PAGE_ZERO;
        info->next = untouched_until(&page);
    }
    return 0;
}

bool inspect_is_resident(struct space *space, uint64_t address)
{
    struct page page;
    return page_in_region(&page, space, region_at(space, address), address, false) &&
           page_frame(&page);
}
