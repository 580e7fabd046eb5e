#include "vm/pagein.h"

#include <errno.h>

#include "lib/util.h"
#include "vm/daemons.h"
#include "vm/evict.h"

enum { FIRST_WINDOW = 4 };

static struct stride *stride_of(const struct page *page)
{
    return page->region ? &page->region->stride : &page->object->stride;
}

static uint64_t place_of(const struct page *page)
{
    return page->region ? page->address / PAGE_SIZE : page->index;
}

size_t pagein_window(const struct page *page)
{
    size_t most = pool_batch(page->pool);
    int advice = page->region ? page->region->advice : MADV_NORMAL;
    const struct stride *stride = stride_of(page);

    if (most == 1 || advice == MADV_RANDOM || page_origin(page).kind == EVENT_ZERO_FILL)
        return 1;
    if (advice == MADV_SEQUENTIAL)
        return most;
    if (place_of(page) != stride->next_page)
        return 1;
    return MIN(most, MAX(FIRST_WINDOW, 2 * stride->window));
}

static struct frame *admit_ahead(const struct page *page)
{
    struct frame *frame = page_admit(page, NULL, false);
    if (frame) {
        frame->read_ahead = true;
        page->pool->counts.read_ahead++;
    }
    return frame;
}

/* Admits the page after pages[count - 1], if one request can bring it too. */
static struct frame *admit_following(struct page pages[], size_t count, struct origin first)
{
    struct page *next = &pages[count];
    if (pool_room(pages[0].pool) == 0 || !page_following(next - 1, next) || page_frame(next))
        return NULL;
    struct origin origin = page_origin(next);
    if (origin.kind != first.kind || origin.position != first.position + count || !page_reach(next))
        return NULL;
    return admit_ahead(next);
}

static bool transfer(const struct page *first, struct origin origin, void *const data[],
                     size_t count)
{
    if (origin.kind == EVENT_SWAP_READ)
        return swap_transfer(DISK_READ, origin.position, data, count);
    const struct object *file = first->object;
    uint64_t offset = origin.position * PAGE_SIZE;
    uint64_t bytes = MIN(count * PAGE_SIZE, file->size - offset);
    return disk_transfer(file->disk, DISK_READ, file->sector + offset / SECTOR_SIZE, data,
                         (bytes + SECTOR_SIZE - 1) / SECTOR_SIZE);
}

static void finish(const struct page *page, struct frame *frame, struct origin origin, bool ok)
{
    if (!ok) {
        frame_discard(frame);
        return;
    }
    if (origin.kind == EVENT_FILE_READ)
        page_trim(page, frame);
    if (frame->read_ahead && !frame->pool->watched)
        page_reveal(page, frame);
    frame_end_io(frame);
}

int pagein_read(const struct page *page, struct frame *frame, struct origin origin, size_t window)
{
    struct page pages[CLUSTER_MAX];
    struct frame *frames[CLUSTER_MAX];
    void *data[CLUSTER_MAX];
    size_t count = 0;

    pages[0] = *page;
    do {
        frame->busy = true;
        data[count] = frame_data(frame);
        frames[count++] = frame;
    } while (count < window && (frame = admit_following(pages, count, origin)));
    *stride_of(page) = (struct stride){place_of(page) + count, window};

    /* The pager works best now: the processor is free, and these frames cannot be its victims. */
    daemons_note_pressure(page->pool);
    bool ok = transfer(page, origin, data, count);
    for (size_t i = 1; i < count; i++)
        finish(&pages[i], frames[i], origin, ok);
    /* The trouble may lie in a page that nobody has asked for. */
    if (!ok && count > 1)
        ok = transfer(page, origin, data, 1);
    if (!ok && origin.kind == EVENT_SWAP_READ)
        slot_retire(origin.position);
    finish(page, frames[0], origin, ok);
    return ok ? 0 : -EIO;
}

int pagein_advance(struct page *page)
{
    if (page_frame(page) || page_origin(page).kind == EVENT_ZERO_FILL)
        return 0;
    size_t window = pool_batch(page->pool);
    int error = page_reach(page) ? evict_make_room(page->pool, page->space, NULL, window) : -ENOMEM;
    if (error || page_frame(page))
        return error;

    struct origin origin = page_origin(page);
    if (origin.kind == EVENT_ZERO_FILL)
        return 0;
    struct frame *frame = admit_ahead(page);
    return frame ? pagein_read(page, frame, origin, window) : -ENOMEM;
}
