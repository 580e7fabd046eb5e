#include "vm/pageout.h"

#include <errno.h>

#include "vm/daemons.h"
#include "vm/pool.h"

/* Slots to try and retire for one page, before deciding that the whole disk has failed. */
enum { WRITE_ATTEMPTS = 64 };

static bool has_own_slot(const struct frame *frame)
{
    return frame->slot != NO_SLOT && slot_holders(frame->slot) == 1 &&
           !slot_is_retired(frame->slot);
}

/* Resident pages keep their slots only to save a write. When swap is full, they give them up. */
static void reclaim_slots(void)
{
    for_each_pool (pool) {
        for_each_frame (pool->frames, index) {
            struct frame *frame = pool_frame(pool, index);
            if (!frame->busy && has_own_slot(frame))
                frame_leave_slot(frame);
        }
    }
}

/* Returns how many of the frames got slots in a row. */
static size_t assign_slots(struct frame *frames[], size_t count)
{
    uint32_t first;
    if (count == 1 && has_own_slot(frames[0]))
        return 1;
    for (size_t i = 0; i < count; i++)
        frame_leave_slot(frames[i]);

    size_t run = slots_alloc(count, &first);
    if (run == 0) {
        reclaim_slots();
        run = slots_alloc(count, &first);
    }
    for (size_t i = 0; i < run; i++)
        frame_take_slot(frames[i], first + (uint32_t)i);
    return run;
}

static bool write_run(struct frame *frames[], size_t count)
{
    void *data[CLUSTER_MAX];
    for (size_t i = 0; i < count; i++) {
        data[i] = frame_data(frames[i]);
        frame_forget_written(frames[i]);
    }
    bool ok = swap_transfer(DISK_WRITE, frames[0]->slot, data, count);

    frames[0]->pool->counts.write_requests++;
    for (size_t i = 0; i < count; i++) {
        frames[i]->dirty |= !ok;
        frames[i]->pool->counts.swap_writes += ok;
        frames[i]->pool->counts.background_writes += ok && daemons_is_pager();
    }
    return ok;
}

static page_id identity(const struct frame *frame)
{
    return frame_page(frame->pool->frames, frame->index);
}

/* Neighbours in memory become neighbours on the disk, where read-ahead can fetch them together. */
static void sort_by_page(struct frame *frames[], size_t count)
{
    for (size_t i = 1; i < count; i++) {
        struct frame *frame = frames[i];
        page_id page = identity(frame);
        size_t place = i;
        for (; place > 0 && identity(frames[place - 1]) > page; place--)
            frames[place] = frames[place - 1];
        frames[place] = frame;
    }
}

int pageout_write(struct frame *frames[], size_t count)
{
    bool singly = false; /* after an error, to find the bad slot */
    int attempts = 0;

    sort_by_page(frames, count);
    while (count > 0) {
        size_t run = assign_slots(frames, singly ? 1 : count);
        if (run == 0)
            return -ENOSPC;
        if (write_run(frames, run)) {
            frames += run;
            count -= run;
            attempts = 0;
            continue;
        }
        singly = true;
        if (run == 1) {
            slot_retire(frames[0]->slot);
            frame_leave_slot(frames[0]);
            if (++attempts == WRITE_ATTEMPTS)
                return -EROFS;
        }
    }
    return 0;
}
