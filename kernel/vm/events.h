/* The event log: a ring that a process reads, or that the pager saves to the outbox. While it is
 * off, noting an event costs one test. */
#ifndef VM_EVENTS_H
#define VM_EVENTS_H

#include "vm/pool.h"

extern struct event *event_ring; /* null while the log is off */

void events_append(enum event_kind kind, const struct pool *pool, int pid,
                   const struct frame *frame);

static inline void events_note(enum event_kind kind, const struct pool *pool, int pid)
{
    if (event_ring)
        events_append(kind, pool, pid, NULL);
}

static inline void events_note_frame(enum event_kind kind, const struct frame *frame)
{
    if (event_ring)
        events_append(kind, frame->pool, 0, frame);
}

/* Turns the log on for a reader, or with null, for the outbox. Returns 0 or a negated errno. */
int events_start(const struct task *reader);
/* Turns it off, if `reader` had turned it on. */
void events_stop(const struct task *reader);
/* Takes the oldest event. Returns false if there is none. */
bool events_take(struct event *event);
/* Empties the ring into the outbox, if that is where it goes. May sleep. */
void events_save(void);

#endif
