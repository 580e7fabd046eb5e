#include "vm/progress.h"

#include "lib/random.h"
#include "lib/util.h"
#include "vm/pool.h"
#include "vm/space.h"

/* A loop of LR and SC that is sure to succeed has at most 16 instructions. */
enum { ATOMIC_LOOP_BYTES = 64 };

static uint64_t hash(const struct registers *registers)
{
    uint64_t sum = 0;
#pragma GCC unroll 32
    for (int i = 0; i < REG_COUNT; i++)
        sum = (sum << 7 | sum >> 57) * GOLDEN_STEP + registers->x[i];
    return sum;
}

/* Wakes those who wait in the pools where `space` has pins, and names who has the turn now. */
static void announce_unpinning(struct space *space, struct space *pinner)
{
    struct pool *pool = pools;
    for (uint32_t left = space->progress.pools; left; left >>= 1, pool++) {
        if (left & 1 && pool->pinner == space) {
            pool->pinner = pinner;
            pool_announce(pool);
        }
    }
}

void progress_made(struct space *space)
{
    struct progress *progress = &space->progress;
    announce_unpinning(space, NULL);
    progress->pools = 0;
    progress->registers = 0;
    progress->count = 0;
    progress->repeated = false;
    progress->loop_edge = 0;
}

void progress_at_timer(struct space *space, const struct registers *registers)
{
    /* An interrupt that was pending strikes before the retry. A second one cannot have been. */
    if (space->progress.interrupted || hash(registers) != space->progress.registers)
        progress_made(space);
    space->progress.interrupted = true;
}

/* Any trap between an LR and its SC makes the SC fail. If the two lie on different pages, each try
 * can trap, and the registers then come round again after a few faults rather than at once. Such
 * a loop counts as one instruction. */
static bool in_atomic_loop(struct progress *progress, uint64_t pc, uint64_t registers, bool fetch)
{
    uint64_t edge = page_floor(pc + ATOMIC_LOOP_BYTES);
    if (pc >= edge + ATOMIC_LOOP_BYTES)
        return false;
    if (fetch) {
        if (registers == progress->crossings[0] || registers == progress->crossings[1])
            progress->loop_edge = edge;
        progress->crossings[1] = progress->crossings[0];
        progress->crossings[0] = registers;
    }
    return progress->loop_edge == edge;
}

void progress_begin_fault(struct space *space, const struct registers *registers, uint64_t address,
                          bool fetch)
{
    struct progress *progress = &space->progress;
    uint64_t now = hash(registers);

    /* The page that faulted is not pinned: a copy-on-write may need its frame. */
    for (int i = 0; i < progress->count; i++) {
        if (progress->pages[i] == address / PAGE_SIZE) {
            progress->pages[i] = progress->pages[--progress->count];
            announce_unpinning(space, space);
        }
    }
    bool same =
        now == progress->registers || in_atomic_loop(progress, registers->x[REG_PC], now, fetch);
    if (same && progress->count < INSTRUCTION_PAGES)
        progress->repeated = true;
    else
        progress_made(space);
    progress->registers = now;
    progress->interrupted = false;
}

void progress_end_fault(struct space *space, uint64_t address)
{
    struct progress *progress = &space->progress;
    progress->pages[progress->count++] = (uint32_t)(address / PAGE_SIZE);
}

static uint32_t pins_in(const struct space *space, const struct pool *pool)
{
    uint32_t pins = 0;
    for (int i = 0; i < space->progress.count; i++) {
        const pte_t *entry = sv39_find(&space->table, space->progress.pages[i] * PAGE_SIZE);
        const struct frame *frame = entry ? entry_frame(*entry) : NULL;
        pins += frame && frame->pool == pool && !frame->locks;
    }
    return pins;
}

/* Whoever finds the turn taken goes on without pins, and asks again at its next fault. */
bool progress_pin(struct space *space, struct pool *pool)
{
    if (!space->progress.repeated || (pool->pinner && pool->pinner != space))
        return true;
    pool->pinner = space;
    space->progress.pools |= 1U << pool->id;
    return pins_in(space, pool) + pool->locked < pool->limit;
}

bool progress_needs(const struct space *space, const struct frame *frame)
{
    for (int i = 0; i < space->progress.count; i++) {
        for_each_mapping (mapping, frame) {
            if (mapping->space == space && mapping->page_number == space->progress.pages[i])
                return true;
        }
    }
    return false;
}
