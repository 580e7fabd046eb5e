#include "vm/watch.h"

#include <string.h>

#include "lib/util.h"
#include "vm/evict.h"

void watch_follow_policy(struct pool *pool)
{
    bool wanted = pool->frames->spec.needs != NEEDS_BITS || pool->tape;
    if (wanted == pool->watched)
        return;
    pool->watched = wanted;
    pool->in_use = NULL;
    memset(pool->open, 0, sizeof pool->open);
    /* When watching stops, each page that is still hidden costs one more trap. */
    if (wanted) {
        for_each_frame (pool->frames, index)
            frame_hide(pool_frame(pool, index));
    }
}

/* A string's references are counted by its steps; a program's, by its traps. */
static void begin_reference(struct pool *pool)
{
    if (!pool->reference_begun)
        frames_begin_reference(pool->frames, pool->foresight);
    pool->reference_begun = pool->settings.flags & POOL_STRING;
}

void watch_miss(struct pool *pool)
{
    if (pool->watched || (pool->settings.flags & POOL_STRING))
        begin_reference(pool);
}

void watch_hit(struct frame *frame)
{
    struct pool *pool = frame->pool;
    if (!pool->watched)
        return;
    pool->counts.soft_faults++;
    if (frame != pool->in_use) {
        begin_reference(pool);
        frames_hit(pool->frames, frame->index);
    }
}

void watch_open(const struct space *space, struct frame *frame)
{
    struct pool *pool = frame->pool;
    size_t kept = 0;
    if (!pool->watched)
        return;

    for (size_t i = 0; i < COUNT_OF(pool->open); i++) {
        struct frame *other = pool->open[i];
        pool->open[i] = NULL;
        if (!other || other == frame)
            continue;
        if (progress_needs(space, other))
            pool->open[kept++] = other;
        else
            frame_hide(other);
    }
    /* Among data pages, only an access that straddles two needs them both. */
    pool->counts.straddles += kept > 0 && (pool->settings.flags & POOL_DATA_ONLY);
    pool->open[kept] = pool->in_use = frame;
}

void watch_forget(const struct frame *frame)
{
    struct pool *pool = frame->pool;
    if (!pool->watched)
        return;
    for (size_t i = 0; i < COUNT_OF(pool->open); i++) {
        if (pool->open[i] == frame)
            pool->open[i] = NULL;
    }
    if (pool->in_use == frame)
        pool->in_use = NULL;
}

void watch_step(struct pool *pool, uint32_t foresight)
{
    begin_reference(pool);
    /* Hiding the page in use makes even a repeat of it trap. */
    if (pool->in_use) {
        frame_hide(pool->in_use);
        watch_forget(pool->in_use);
    }
    frames_end_reference(pool->frames);
    evict_serve_requests(pool);
    pool->reference_begun = false;
    pool->foresight = foresight;
}
