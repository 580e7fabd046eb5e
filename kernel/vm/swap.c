#include "vm/swap.h"

#include <errno.h>
#include <string.h>

#include "arch/clock.h"
#include "lib/pages.h"
#include "lib/print.h"
#include "lib/random.h"
#include "lib/util.h"
#include "sched/task.h"

struct slot {
    uint32_t holders : 31;
    uint32_t retired : 1;
    uint32_t copy;
};

static struct disk *disk;
static struct slot *slots;
static uint32_t slot_count, used_count, retired_count;
static uint32_t unavailable; /* used, retired or both */
static uint32_t cursor;

static uint64_t service_time, queue_drains_at;
static uint64_t busy_time, busy_since;
static int outstanding;

void swap_init(void)
{
    disk = disk_find("swap");
    if (!disk)
        refuse("there is no swap disk (a virtio disk with serial=swap); give it a size above 0");
    if (disk_is_read_only(disk))
        refuse("the swap disk is read-only");
    uint64_t count = disk_sectors(disk) / SECTORS_PER_PAGE;
    if (count == 0)
        refuse("the swap disk is smaller than a page");

    size_t bytes = count * sizeof *slots;
    if (count < NO_SLOT && bytes / PAGE_SIZE < pages_free_count() / 2)
        slots = pages_take_forever(bytes);
    if (!slots)
        refuse("%lu MiB of swap is too much for this memory: its table needs %lu MiB",
               count * PAGE_SIZE >> 20, bytes >> 20);
    memset(slots, 0, bytes);
    slot_count = (uint32_t)count;
}

/* ---- Slots ---- */

static bool is_free(uint32_t slot)
{
    return slots[slot].holders == 0 && !slots[slot].retired;
}

/* The search goes round and round the first part of the disk, four times what is in use. That is
 * empty enough to have long runs, and keeps small the file that the host must fill and cache. */
size_t slots_alloc(size_t wanted, uint32_t *first)
{
    if (unavailable == slot_count)
        return 0;
    uint64_t lap = MIN(slot_count, 4UL * (unavailable + CLUSTER_MAX));
    while (cursor >= lap || !is_free(cursor))
        cursor = cursor >= lap ? 0 : cursor + 1;

    size_t count = 0;
    for (*first = cursor; count < wanted && cursor < slot_count && is_free(cursor); count++)
        slots[cursor++].holders = 1;
    used_count += count;
    unavailable += count;
    return count;
}

void slot_hold(uint32_t slot)
{
    slots[slot].holders++;
}

void slot_drop(uint32_t slot)
{
    if (slots[slot].holders == 0)
        panic("expected slot %u to have a holder to drop, found none", slot);
    if (--slots[slot].holders == 0) {
        used_count--;
        unavailable -= !slots[slot].retired;
    }
}

uint32_t slot_holders(uint32_t slot)
{
    return slots[slot].holders;
}

void slot_retire(uint32_t slot)
{
    retired_count += !slots[slot].retired;
    slots[slot].retired = true;
}

bool slot_is_retired(uint32_t slot)
{
    return slots[slot].retired;
}

uint32_t slot_copy(uint32_t slot)
{
    return slots[slot].copy;
}

void slot_set_copy(uint32_t slot, uint32_t frame)
{
    slots[slot].copy = frame;
}

/* ---- The disk ---- */

bool swap_transfer(enum disk_direction direction, uint32_t slot, void *const pages[], size_t count)
{
    uint64_t start = clock_now();
    uint64_t due = 0;
    if (service_time)
        due = queue_drains_at = MAX(start, queue_drains_at) + service_time;
    if (outstanding++ == 0)
        busy_since = start;

    bool ok =
        disk_transfer(disk, direction, slot * SECTORS_PER_PAGE, pages, count * SECTORS_PER_PAGE);
    /* The real transfer is over, so a killed task need not sit out the modelled one. */
    while (due && clock_now() < due && task_sleep_killable(NULL, due))
        continue;

    if (--outstanding == 0)
        busy_time += clock_now() - busy_since;
    return ok;
}

uint64_t swap_set_service_time(uint64_t microseconds)
{
    uint64_t previous = service_time / MICROSECOND;
    service_time = microseconds * MICROSECOND;
    queue_drains_at = MIN(queue_drains_at, clock_now() + PROCESS_MAX * service_time);
    return previous;
}

long swap_probe(uint64_t count)
{
    void *page = page_alloc();
    uint64_t seed = 1;
    uint64_t start = clock_now();
    long error = page ? 0 : -ENOMEM;

    for (; count > 0 && !error; count--) {
        uint64_t slot = random_below(&seed, MAX(used_count, 1));
        if (!disk_transfer(disk, DISK_READ, slot * SECTORS_PER_PAGE, &page, SECTORS_PER_PAGE))
            error = -EIO;
        else if (current->signal)
            error = -EINTR;
    }
    if (page)
        page_free(page);
    return error ? error : (long)(clock_now() - start);
}

void swap_describe(struct system_info *info)
{
    info->slots = slot_count;
    info->slots_used = used_count;
    info->slots_retired = retired_count;
    info->disk_time_us = service_time / MICROSECOND;
    info->disk_busy_ns = busy_time + (outstanding ? clock_now() - busy_since : 0);
}
