#include "vm/events.h"

#include <errno.h>

#include "arch/clock.h"
#include "arch/kmem.h"
#include "dev/outbox.h"
#include "vm/daemons.h"
#include "vm/space.h"

enum { RING_SIZE = 8192 };

struct event *event_ring;

static const struct task *ring_reader;
static uint64_t appended, taken, dropped;

static void put(struct event event)
{
    event.time_ns = clock_now();
    event_ring[appended++ % RING_SIZE] = event;
}

static void report_dropped(void)
{
    if (dropped)
        put((struct event){.kind = EVENT_DROPPED, .page = dropped, .frame = NO_FRAME});
    dropped = 0;
}

void events_append(enum event_kind kind, const struct pool *pool, int pid,
                   const struct frame *frame)
{
    struct event event = {.kind = kind, .pool = pool->id, .pid = pid, .frame = NO_FRAME};
    if (appended - taken >= RING_SIZE - 1) {
        dropped++;
        return;
    }
    if (frame)
        event.frame = frame->index;
    if (frame && frame->mappings) {
        event.pid = frame->mappings->space->task->pid;
        event.page = frame->mappings->page_number;
    } else if (kind == EVENT_FILE_READ) {
        event.pid = current->pid;
    }
    report_dropped();
    put(event);
    if (!ring_reader && appended - taken >= RING_SIZE / 16)
        daemons_wake_pager();
}

int events_start(const struct task *reader)
{
    if (event_ring)
        return reader == ring_reader ? 0 : -EBUSY;
    event_ring = kmem_alloc(RING_SIZE * sizeof *event_ring);
    ring_reader = reader;
    appended = taken = dropped = 0;
    return event_ring ? 0 : -ENOMEM;
}

void events_stop(const struct task *reader)
{
    if (reader != ring_reader)
        return;
    kmem_free(event_ring);
    event_ring = NULL;
    ring_reader = NULL;
}

bool events_take(struct event *event)
{
    if (taken == appended)
        report_dropped();
    if (taken == appended)
        return false;
    *event = event_ring[taken++ % RING_SIZE];
    return true;
}

void events_save(void)
{
    struct event event;
    while (event_ring && !ring_reader && events_take(&event))
        outbox_write(OUTBOX_EVENTS, &event, sizeof event);
}
