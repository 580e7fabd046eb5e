/* A pool is a frame limit, a policy and counters. Every user frame belongs to one. */
#ifndef VM_POOL_H
#define VM_POOL_H

#include "policy/engine/frames.h"
#include "sched/task.h"
#include "vm/frame.h"
#include "vm/progress.h"

/* Whose frames the policy may choose from at this moment (share.c). */
enum scope { SCOPE_ALL, SCOPE_OWN, SCOPE_SURPLUS };

struct pool {
    struct frames *frames; /* null if there is no such pool. A sleep may see it replaced. */
    int id;
    struct pool_settings settings;
    struct machine_counts counts;
    /* settings.frames, except during a resize, or while the system pool lends to others. */
    uint32_t limit;
    uint32_t locked;
    int users;     /* with none, the pool empties and then ends */
    bool changing; /* a resize is under way */
    bool policy_erred;

    struct list waiters; /* for any change: a frame freed, unlocked, or out of I/O */
    struct list line;    /* faults that await a frame, first come first served */
    struct space *pinner;
    enum scope scope;
    struct space *scope_owner;
    uint64_t next_tick, next_rotation;

    /* watch.c */
    bool watched;
    struct frame *open[INSTRUCTION_PAGES + 1]; /* valid now; null where unused */
    struct frame *in_use;                      /* the page of the latest reference */
    uint32_t foresight;
    bool reference_begun;
    uint64_t first_page; /* of a bound range */
    struct tape *tape;
};

extern struct pool pools[POOL_MAX];

#define system_pool (&pools[SYSTEM_POOL])

#define for_each_pool(each)                                                                        \
    for (struct pool * (each) = pools; (each) < pools + POOL_MAX; (each)++)                        \
        if ((each)->frames)

static inline struct frame *pool_frame(const struct pool *pool, int index)
{
    return pool->frames->entries[index].handle;
}

static inline size_t pool_room(const struct pool *pool)
{
    uint32_t resident = (uint32_t)pool->frames->resident;
    return resident < pool->limit ? pool->limit - resident : 0;
}

static inline void pool_announce(struct pool *pool)
{
    if (!list_is_empty(&pool->waiters))
        task_wake_all(&pool->waiters);
}

/* Makes the system pool. 0 frames means all there are. */
void pools_init(struct pool_settings *settings);
/* Null unless the pool exists and has users. */
struct pool *pool_by_id(uint64_t id);
uint32_t pool_min_frames(uint32_t flags);
/* How many pages to evict or read together: 1 for pure demand paging. */
size_t pool_batch(const struct pool *pool);

/* These may sleep, and return a negated errno with a sentence in `why`. A new pool has one user,
 * and its id is returned. */
int pool_create(const struct pool_settings *settings, char *why);
int pool_change(struct pool *pool, const struct pool_settings *settings, char *why);

/* These two accept null. */
void pool_hold(struct pool *pool);
void pool_drop(struct pool *pool);
/* Ends a pool that has no users, once it is empty. */
void pool_end_if_unused(struct pool *pool);

void pool_describe(struct pool *pool, struct pool_info *info);
void pools_describe(struct system_info *info);

#endif
