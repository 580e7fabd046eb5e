#include "vm/evict.h"

#include <errno.h>
#include <signal.h>

#include "lib/print.h"
#include "lib/util.h"
#include "vm/events.h"
#include "vm/pageout.h"
#include "vm/share.h"
#include "vm/space.h"

/* Dirty victims, on their way to one write. */
struct batch {
    struct frame *frames[CLUSTER_MAX];
    size_t count;
};

static void finish_eviction(struct frame *frame, bool written)
{
    if (written)
        events_note_frame(EVENT_WRITEBACK, frame);
    frames_evict(frame->pool->frames, frame->index, written);
    frame_dissolve(frame);
}

static bool needs_writing(const struct frame *frame)
{
    if (frame->object && object_is_file(frame->object))
        return false;
    return frame_was_written(frame) || (frame->pool->settings.flags & POOL_WRITE_ALL);
}

/* A clean victim goes at once. A dirty one is hidden, so that nobody can change it while it is
 * written: whoever touches it waits, and then faults it back in. */
static void batch_add(struct batch *batch, struct frame *victim)
{
    events_note_frame(EVENT_VICTIM, victim);
    if (!needs_writing(victim)) {
        finish_eviction(victim, false);
        return;
    }
    victim->busy = true;
    victim->dirty = true;
    frame_hide(victim);
    batch->frames[batch->count++] = victim;
}

static int batch_finish(struct batch *batch)
{
    int error = batch->count ? pageout_write(batch->frames, batch->count) : 0;
    for (size_t i = 0; i < batch->count; i++) {
        if (frame_was_written(batch->frames[i]))
            frame_end_io(batch->frames[i]); /* it could not be written, so it stays */
        else
            finish_eviction(batch->frames[i], true);
    }
    batch->count = 0;
    return error;
}

/* A policy's mistake ends the experiment, but not the machine: it gets some victim all the same. */
static struct frame *choose_victim(struct pool *pool, const struct miss *incoming)
{
    char why[WHY_SIZE];
    int victim = frames_victim(pool->frames, incoming, why, sizeof why);
    if (victim != NO_FRAME)
        return pool_frame(pool, victim);

    if (current->pid && !(current->vital && pool == system_pool))
        task_kill_because(current, SIGABRT, "%s", why);
    else if (!pool->policy_erred)
        print_line("pagelab: %s", why);
    pool->policy_erred = true;
    frames_can_evict(pool->frames);
    return pool_frame(pool, pool->frames->evictable_hint);
}

int evict_victims(struct pool *pool, const struct miss *incoming, size_t count)
{
    struct batch batch;
    batch.count = 0;
    for (size_t i = 0; i < count && frames_can_evict(pool->frames); i++)
        batch_add(&batch, choose_victim(pool, i == 0 ? incoming : NULL));
    pool->scope = SCOPE_ALL;
    return batch_finish(&batch);
}

static bool needs_victim(struct pool *pool, struct space *space, size_t wanted)
{
    if (pool->settings.allocation != ALLOCATE_GLOBAL)
        return share_needs_victim(pool, space);
    return pool_room(pool) < wanted;
}

/* When every frame is busy, faults wait in line, so that a quick process cannot starve the rest. */
static bool await_turn(struct pool *pool)
{
    struct list place;
    bool alive = true;

    list_insert_before(&pool->line, &place);
    while (alive &&
           (pool->line.next != &place || (pool_room(pool) == 0 && !frames_can_evict(pool->frames))))
        alive = task_sleep_killable(&pool->waiters, FOREVER);
    list_remove(&place);
    if (!list_is_empty(&pool->line))
        pool_announce(pool);
    return alive;
}

int evict_make_room(struct pool *pool, struct space *space, const struct miss *incoming,
                    size_t wanted)
{
    int error = 0;
    do {
        if (!progress_pin(space, pool))
            task_kill_because(current, SIGBUS,
                              "one instruction needs more than pool %s's %u frames",
                              pool->settings.name, pool->limit);
        if (current->signal || !await_turn(pool))
            return -EINTR;
        if (needs_victim(pool, space, wanted))
            error = evict_victims(pool, incoming, pool_batch(pool));
    } while (!error && pool_room(pool) == 0);
    return pool_room(pool) > 0 ? 0 : error;
}

int evict_down_to_limit(struct pool *pool)
{
    int error = 0;
    while (!error && (uint32_t)pool->frames->resident > pool->limit) {
        size_t excess = (uint32_t)pool->frames->resident - pool->limit;
        if (frames_can_evict(pool->frames))
            error = evict_victims(pool, NULL, MIN(excess, pool_batch(pool)));
        else if (!task_sleep_killable(&pool->waiters, FOREVER))
            error = -EINTR;
    }
    return error;
}

/* The page stays mapped while it is written. If it changes meanwhile, D says so. */
static void clean(struct frame *frame)
{
    frame->busy = true;
    if (pageout_write(&frame, 1) == 0)
        frames_cleaned(frame->pool->frames, frame->index);
    frame_end_io(frame);
}

void evict_serve_requests(struct pool *pool)
{
    struct batch batch;
    batch.count = 0;
    while (frames_have_requests(pool->frames) && !current->signal) {
        int index;
        enum frame_request request = frames_take_request(pool->frames, &index);
        if (request == REQUEST_CLEAN)
            clean(pool_frame(pool, index));
        if (request == REQUEST_RELEASE)
            batch_add(&batch, pool_frame(pool, index));
        if (batch.count >= pool_batch(pool))
            batch_finish(&batch);
    }
    batch_finish(&batch);
}

int evict_range(struct space *space, uint64_t address, uint64_t end, size_t most, bool shared_too)
{
    struct batch batch = {.count = 0};
    int error = 0;
    pte_t *entry;

    while (!error && (entry = sv39_next(&space->table, &address, end))) {
        struct frame *frame = entry_frame(*entry);
        if (frame && frame->busy) {
            /* Never wait while holding busy frames: their writer may be waiting for those. */
            if (batch.count > 0)
                error = batch_finish(&batch);
            else
                task_sleep_killable(&frame->pool->waiters, FOREVER);
        } else {
            if (frame && !frame->locks && (shared_too || !frame_is_shared(frame)))
                batch_add(&batch, frame);
            if (batch.count == most)
                error = batch_finish(&batch);
            address += PAGE_SIZE;
        }
        if (current->signal)
            error = -EINTR;
    }
    int last_error = batch_finish(&batch);
    return error ? error : last_error;
}

const char *evict_trouble(int error)
{
    switch (error) {
    case -ENOSPC:
        return "swap is full";
    case -EROFS:
        return "the swap disk keeps failing to write";
    case -ENOMEM:
        return "the kernel is out of memory";
    default:
        return "interrupted";
    }
}
