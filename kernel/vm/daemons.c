#include "vm/daemons.h"

#include "arch/clock.h"
#include "lib/print.h"
#include "lib/util.h"
#include "vm/budget.h"
#include "vm/events.h"
#include "vm/evict.h"
#include "vm/load.h"

static struct task ticker, pager;
static struct list ticker_bell = LIST_EMPTY(ticker_bell);
static struct list pager_bell = LIST_EMPTY(pager_bell);
static bool pager_called;

void daemons_wake_ticker(void)
{
    task_wake_all(&ticker_bell);
}

void daemons_wake_pager(void)
{
    pager_called = true;
    task_wake_all(&pager_bell);
}

bool daemons_is_pager(void)
{
    return current == &pager;
}

/* ---- The pager ---- */

/* A pool that clusters frees a batch of frames just before it runs out. */
static bool running_low(const struct pool *pool)
{
    return pool_room(pool) < pool_batch(pool) / 4;
}

/* A string's requests are served at its steps, so that its counts repeat. */
static bool has_requests(const struct pool *pool)
{
    return frames_have_requests(pool->frames) && !(pool->settings.flags & POOL_STRING);
}

void daemons_note_pressure(const struct pool *pool)
{
    if (running_low(pool) || has_requests(pool))
        daemons_wake_pager();
}

static void tend(struct pool *pool)
{
    if (pool->users == 0) {
        /* Nobody can find the pool now, so only this task can end it. */
        while (frames_can_evict(pool->frames) && evict_victims(pool, NULL, CLUSTER_MAX) == 0)
            continue;
        pool_end_if_unused(pool);
    } else if (running_low(pool) || has_requests(pool)) {
        pool_hold(pool);
        if (has_requests(pool))
            evict_serve_requests(pool);
        if (running_low(pool))
            evict_victims(pool, NULL, pool_batch(pool));
        pool_drop(pool);
    }
}

static void pager_body(void)
{
    for (;;) {
        while (!pager_called)
            task_sleep(&pager_bell);
        pager_called = false;
        events_save();
        for_each_pool (pool)
            tend(pool);
    }
}

/* ---- The ticker ---- */

/* Returns when the next tick is due. */
static uint64_t tick_if_due(struct pool *pool, uint64_t now)
{
    uint64_t period = pool->frames->spec.tick * MICROSECOND;
    if (period == 0 || (pool->settings.flags & POOL_STRING))
        return FOREVER;
    if (pool->next_tick == 0)
        pool->next_tick = now + period;
    if (now >= pool->next_tick) {
        events_note(EVENT_TICK, pool, 0);
        frames_tick(pool->frames);
        daemons_note_pressure(pool);
        pool->next_tick = MAX(pool->next_tick, now - period / 2) + period;
    }
    return pool->next_tick;
}

/* Returns when it is next due: later if it took long, as walking large page tables does. */
static uint64_t review_pools(uint64_t now)
{
    budget_repay();
    for_each_pool (pool) {
        if (pool->settings.flags & POOL_LOAD_CONTROL)
            load_control(pool);
        if (pool->users == 0)
            daemons_wake_pager();
    }
    return now + MAX(LOAD_PERIOD, 10 * (clock_now() - now));
}

static void ticker_body(void)
{
    for (uint64_t next_review = 0;;) {
        uint64_t now = clock_now();
        if (now >= next_review)
            next_review = review_pools(now);

        uint64_t deadline = next_review;
        for_each_pool (pool) {
            uint64_t next_tick = tick_if_due(pool, now);
            deadline = MIN(deadline, next_tick);
        }
        task_sleep_killable(&ticker_bell, deadline);
    }
}

void daemons_start(void)
{
    if (!task_create(&ticker, "ticker", ticker_body) || !task_create(&pager, "pager", pager_body))
        refuse("there is too little memory to start");
    task_start(&ticker);
    task_start(&pager);
}
