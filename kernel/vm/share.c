#include "vm/share.h"

#include "lib/util.h"
#include "vm/space.h"

static uint64_t weight(const struct pool *pool, const struct space *space)
{
    if (space->pool != pool || space->load.suspended)
        return 0;
    return pool->settings.allocation == ALLOCATE_EQUAL ? 1 : space->size;
}

static void divide(const struct pool *pool)
{
    uint64_t total = 0;
    list_for_each (space, &spaces, struct space, link)
        total += weight(pool, space);
    list_for_each (space, &spaces, struct space, link) {
        if (space->pool == pool)
            space->share = MAX(MIN_FRAMES_CODE, pool->limit * weight(pool, space) / MAX(total, 1));
    }
}

/* A page that several processes map is outside both scopes: its loss would hurt them all. */
bool share_in_scope(const struct frame *frame)
{
    const struct pool *pool = frame->pool;
    const struct space *owner = frame_owning_space(frame);
    if (!owner || owner->pool != pool)
        return pool->scope == SCOPE_SURPLUS;
    if (frame_is_shared(frame))
        return false;
    return pool->scope == SCOPE_OWN ? owner == pool->scope_owner : owner->owned > owner->share;
}

static bool try_scope(struct pool *pool, enum scope scope)
{
    pool->scope = scope;
    if (frames_can_evict(pool->frames))
        return true;
    pool->scope = SCOPE_ALL;
    return false;
}

bool share_needs_victim(struct pool *pool, struct space *space)
{
    divide(pool);
    pool->scope_owner = space;
    if (space->pool == pool && space->owned >= space->share && try_scope(pool, SCOPE_OWN))
        return true;
    return pool_room(pool) == 0 && (try_scope(pool, SCOPE_SURPLUS) || try_scope(pool, SCOPE_OWN) ||
                                    try_scope(pool, SCOPE_ALL));
}
