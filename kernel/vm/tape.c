#include "vm/tape.h"

#include <signal.h>

#include "arch/kmem.h"
#include "dev/outbox.h"
#include "lib/pages.h"
#include "lib/util.h"

enum { ENTRIES_PER_PAGE = PAGE_SIZE / sizeof(struct future_entry) };

struct tape {
    uint64_t latest; /* page number << 1 | written, or 0 */
    uint64_t position;
    struct future_entry *future; /* the page of it that holds `position` */
};

int tapes_open;

bool tape_open(struct pool *pool, uint32_t flags)
{
    if (!(flags & (POOL_RECORD | POOL_FORESEE)))
        return true;
    pool->tape = kmem_alloc(sizeof *pool->tape);
    tapes_open += pool->tape != NULL;
    if (pool->tape && (flags & POOL_FORESEE))
        return (pool->tape->future = page_alloc()) != NULL;
    return pool->tape != NULL;
}

void tape_close(struct pool *pool)
{
    if (pool->tape && pool->tape->future)
        page_free(pool->tape->future);
    tapes_open -= pool->tape != NULL;
    kmem_free(pool->tape);
    pool->tape = NULL;
}

static bool read_future(struct tape *tape)
{
    struct disk *disk = disk_find("future");
    uint64_t sector = tape->position / ENTRIES_PER_PAGE * SECTORS_PER_PAGE;
    uint64_t left = sector < disk_sectors(disk) ? disk_sectors(disk) - sector : 0;
    void *page = tape->future;
    return left > 0 && disk_transfer(disk, DISK_READ, sector, &page, MIN(left, SECTORS_PER_PAGE));
}

static void foresee(struct pool *pool, uint64_t page_number)
{
    struct tape *tape = pool->tape;
    size_t index = tape->position % ENTRIES_PER_PAGE;
    if (index == 0 && !read_future(tape)) {
        task_kill_because(current, SIGBUS, "its recording cannot be read from the disk");
        return;
    }
    struct future_entry expected = tape->future[index];
    tape->position++;
    pool->foresight = expected.foresight;
    if (expected.page == 0)
        task_kill_because(current, SIGABRT,
                          "it departs from its recording at reference %lu: page %lu, after the end",
                          tape->position, page_number);
    else if (expected.page != page_number)
        task_kill_because(current, SIGABRT,
                          "it departs from its recording at reference %lu: page %lu, not %u",
                          tape->position, page_number, expected.page);
}

static void replace_latest(struct pool *pool, uint64_t reference)
{
    uint64_t complete = pool->tape->latest;
    pool->tape->latest = reference;
    if (complete && (pool->settings.flags & POOL_RECORD))
        outbox_write(OUTBOX_TRACE, &complete, sizeof complete);
}

void tape_note(const struct page *page)
{
    struct tape *tape = page->pool->tape;
    uint64_t page_number = page->address / PAGE_SIZE;
    if (tape->latest >> 1 == page_number) {
        tape->latest |= page->write;
        return;
    }
    replace_latest(page->pool, page_number << 1 | page->write);
    if (tape->future)
        foresee(page->pool, page_number);
}

void tape_finish(struct pool *pool)
{
    if (pool && pool->tape)
        replace_latest(pool, 0);
}
