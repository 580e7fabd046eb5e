#include "vm/pool.h"

#include <errno.h>
#include <string.h>

#include "lib/pages.h"
#include "lib/print.h"
#include "lib/util.h"
#include "vm/accessors.h"
#include "vm/daemons.h"
#include "vm/evict.h"
#include "vm/load.h"
#include "vm/settings.h"
#include "vm/space.h"
#include "vm/tape.h"
#include "vm/watch.h"

/* Memory that no pool may have, besides an eighth of the whole: for page tables and the like. */
enum { KERNEL_PAGES = 768 };
/* The system pool lends frames to new pools, down to this many. */
enum { SYSTEM_FRAMES_KEPT = 64 };

struct pool pools[POOL_MAX];

static size_t unassigned; /* frames that pools could have and do not */
static struct paging_counts ended_paging;
static struct machine_counts ended_machine;

struct pool *pool_by_id(uint64_t id)
{
    return id < POOL_MAX && pools[id].frames && pools[id].users > 0 ? &pools[id] : NULL;
}

uint32_t pool_min_frames(uint32_t flags)
{
    if (flags & POOL_STRING)
        return MIN_FRAMES_STRING;
    return flags & POOL_DATA_ONLY ? MIN_FRAMES_DATA : MIN_FRAMES_CODE;
}

size_t pool_batch(const struct pool *pool)
{
    if (pool->settings.allocation != ALLOCATE_GLOBAL)
        return 1;
    return MAX(1, MIN(pool->settings.cluster, pool->limit / 8));
}

/* ---- Sharing out memory ---- */

static size_t lendable(void)
{
    size_t kept = SYSTEM_FRAMES_KEPT + system_pool->locked;
    return system_pool->limit > kept ? system_pool->limit - kept : 0;
}

static void unassign(size_t count)
{
    pages_unpromise(count);
    unassigned += count;
}

static int assign(size_t count, char *why)
{
    if (count > unassigned || (count > 0 && !pages_promise(count)))
        return fail_because(why, ENOMEM, "the kernel is too short of memory for %zu more frames",
                            count);
    unassigned -= count;
    return 0;
}

/* Gives the pool `count` frames, which have been assigned if they are more, and a new policy. */
static int rebuild(struct pool *pool, const struct policy_spec *spec, uint32_t count, char *why)
{
    uint32_t before = pool->limit;
    if (pool->changing)
        return fail_because(why, EBUSY, "pool %s is being resized", pool->settings.name);

    pool->changing = true;
    pool->limit = MIN(before, count);
    int error = evict_down_to_limit(pool);
    struct frames *rebuilt = error ? NULL : frames_rebuild(pool->frames, spec, (int)count);
    pool->changing = false;
    pool_announce(pool);

    if (!rebuilt) {
        pool->limit = before;
        if (error)
            return fail_because(why, -error, "cannot shrink the pool: %s", evict_trouble(error));
        return fail_because(why, ENOMEM, "the kernel has no memory for the policy's tables");
    }
    pool->frames = rebuilt;
    pool->limit = count;
    if (count < before)
        unassign(before - count);
    return 0;
}

static int resize(struct pool *pool, const struct policy_spec *spec, uint32_t count, char *why)
{
    size_t growth = count > pool->limit ? count - pool->limit : 0;
    int error = assign(growth, why);
    if (!error && (error = rebuild(pool, spec, count, why)))
        unassign(growth);
    return error;
}

static int resize_system_pool(size_t count, char *why)
{
    struct policy_spec spec = system_pool->frames->spec;
    return resize(system_pool, &spec, (uint32_t)count, why);
}

/* Sees to it that `pool` can grow to `count` frames from `present`. */
static int borrow(const struct pool *pool, size_t present, size_t count, char *why)
{
    size_t most = present + unassigned + (pool == system_pool ? 0 : lendable());
    if (count > most)
        return fail_because(why, ENOMEM, "%zu frames do not fit in this memory: at most %zu", count,
                            most);
    if (count <= present + unassigned)
        return 0;
    return resize_system_pool(system_pool->limit - (count - present - unassigned), why);
}

void pools_repay(void)
{
    char why[WHY_SIZE];
    size_t count = MIN(system_pool->settings.frames, system_pool->limit + unassigned);
    if (count > system_pool->limit)
        resize_system_pool(count, why);
}

/* ---- A pool's life ---- */

static void adopt(struct pool *pool, const struct pool_settings *settings)
{
    bool was_controlled = pool->settings.flags & POOL_LOAD_CONTROL;
    pool->settings = *settings;
    if (was_controlled != ((settings->flags & POOL_LOAD_CONTROL) != 0))
        load_reset(pool);
    pool->policy_erred = false;
    pool->next_tick = 0;
    watch_follow_policy(pool);
    daemons_wake_ticker();
}

static void dismantle(struct pool *pool)
{
    tape_close(pool);
    if (pool->frames)
        frames_destroy(pool->frames);
    pool->frames = NULL;
    unassign(pool->limit);
}

int pool_create(const struct pool_settings *settings, char *why)
{
    struct policy_spec spec;
    int error = settings_check(settings, &spec, why);
    if (!error && system_pool->frames)
        error = borrow(NULL, 0, settings->frames, why);
    if (error)
        return error;

    struct pool *pool = pools;
    while (pool < pools + POOL_MAX && pool->frames)
        pool++;
    if (pool == pools + POOL_MAX) {
        error = fail_because(why, EAGAIN, "there are %d pools already", POOL_MAX);
    } else if (!(error = assign(settings->frames, why))) {
        *pool = (struct pool){.id = (int)(pool - pools), .limit = settings->frames, .users = 1};
        list_init(&pool->waiters);
        list_init(&pool->line);
        pool->frames = frames_create(&kernel_accessors, &spec, (int)settings->frames);
        if (pool->frames && tape_open(pool, settings->flags) &&
            (!(settings->flags & POOL_NARRATE) || frames_narrate(pool->frames))) {
            adopt(pool, settings);
            return pool->id;
        }
        dismantle(pool);
        error = fail_because(why, ENOMEM, "the kernel has no memory for the policy's tables");
    }
    if (system_pool->frames)
        pools_repay();
    return error;
}

void pools_init(struct pool_settings *settings)
{
    char why[WHY_SIZE];
    size_t kept = KERNEL_PAGES + pages_free_count() / 8;
    if (pages_free_count() < kept + SYSTEM_FRAMES_KEPT)
        refuse("there is too little memory: Pagelab needs 16 MiB, and more for a large swap disk");

    unassigned = pages_free_count() - kept;
    if (settings->frames == 0)
        settings->frames = (uint32_t)unassigned;
    if (settings->frames > unassigned)
        refuse("%u frames do not fit in this memory: at most %zu", settings->frames, unassigned);
    if (pool_create(settings, why) < 0)
        refuse("%s", why);
}

int pool_change(struct pool *pool, const struct pool_settings *settings, char *why)
{
    struct policy_spec spec;
    if ((settings->flags ^ pool->settings.flags) & ~(uint32_t)POOL_CHANGEABLE)
        return fail_because(why, EINVAL, "a pool cannot change its kind");
    int error = settings_check(settings, &spec, why);
    if (error)
        return error;
    if (settings->frames < pool->locked + pool_min_frames(settings->flags))
        return fail_because(why, EBUSY, "%u frames are locked, so the pool needs at least %u",
                            pool->locked, pool->locked + pool_min_frames(settings->flags));

    bool same_size = settings->frames == pool->settings.frames;
    pool_hold(pool);
    if (!same_size)
        error = borrow(pool, pool->limit, settings->frames, why);
    if (!error && (!same_size || strcmp(settings->policy, pool->settings.policy) != 0))
        error = resize(pool, &spec, same_size ? pool->limit : settings->frames, why);
    if (!error)
        adopt(pool, settings);
    pools_repay();
    pool_drop(pool);
    return error;
}

void pool_hold(struct pool *pool)
{
    if (pool)
        pool->users++;
}

void pool_drop(struct pool *pool)
{
    if (!pool || --pool->users > 0)
        return;
    /* What is left is the page cache, and pages shared with outsiders. Any that are dirty, locked
     * or busy have to wait for the pager. */
    for_each_frame (pool->frames, index) {
        struct frame *frame = pool_frame(pool, index);
        if (!frame->busy && !frame->locks && !frame_was_written(frame))
            frame_discard(frame);
    }
    pool_end_if_unused(pool);
    daemons_wake_pager();
}

/* ---- Counters ---- */

/* Both structs of counts are arrays of uint64_t in all but name. */
static void add_counts(void *total, const void *part, size_t size)
{
    for (size_t i = 0; i < size / sizeof(uint64_t); i++)
        ((uint64_t *)total)[i] += ((const uint64_t *)part)[i];
}

static void add_pool(struct pool *pool, struct paging_counts *paging,
                     struct machine_counts *machine)
{
    if (pool->counts.read_ahead != pool->counts.read_ahead_used) {
        for_each_frame (pool->frames, index)
            frame_settle_read_ahead(pool_frame(pool, index));
    }
    add_counts(paging, &pool->frames->counts, sizeof *paging);
    add_counts(machine, &pool->counts, sizeof *machine);
}

void pool_end_if_unused(struct pool *pool)
{
    if (!pool->frames || pool->users > 0 || pool->frames->resident > 0)
        return;
    add_pool(pool, &ended_paging, &ended_machine);
    dismantle(pool);
    pools_repay();
}

void pool_describe(struct pool *pool, struct pool_info *info)
{
    memset(info, 0, sizeof *info);
    info->settings = pool->settings;
    info->resident = (uint32_t)pool->frames->resident;
    info->locked = pool->locked;
    info->needs = pool->frames->spec.needs;
    list_for_each (space, &spaces, struct space, link)
        info->processes += space->pool == pool || space->data_pool == pool;
    add_pool(pool, &info->paging, &info->machine);
}

void pools_describe(struct system_info *info)
{
    info->frames_spare = unassigned + lendable();
    info->paging = ended_paging;
    info->machine = ended_machine;
    for_each_pool (pool) {
        info->frames_used += (uint64_t)pool->frames->resident;
        add_pool(pool, &info->paging, &info->machine);
    }
}
