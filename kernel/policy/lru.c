/* Least recently used: FIFO, but for one hook that sends a page to the back whenever it is used.
 * An MMU does not report uses, so on a real machine that hook costs a trap each time. */
#include "policy/engine/queue.h"

static int lru_victim(struct frames *frames, const struct miss *incoming)
{
    (void)incoming;
    int victim = queue_first_evictable(frames_state(frames), frames);
    explain(frames, "used least recently, at %lu", frame_last_use(frames, victim));
    return victim;
}

static void lru_describe(struct frames *frames)
{
    queue_show(frames_state(frames), frames, "by last use");
}

POLICY(lru) = {
    .name = "lru",
    .rule = "the page used least recently",
    .needs = NEEDS_REFERENCES,
    .state_size = sizeof(struct queue),
    .start = queue_hook_start,
    .admit = queue_hook_push,
    .reference = queue_hook_push,
    .remove = queue_hook_remove,
    .victim = lru_victim,
    .describe = lru_describe,
};
