/* First in, first out: pages queue up as they are loaded, and being used does not help them. */
#include "policy/engine/queue.h"

static int fifo_victim(struct frames *frames, const struct miss *incoming)
{
    (void)incoming;
    explain(frames, "loaded earliest");
    return queue_first_evictable(frames_state(frames), frames);
}

static void fifo_describe(struct frames *frames)
{
    queue_show(frames_state(frames), frames, "queue");
}

POLICY(fifo) = {
    .name = "fifo",
    .rule = "the page loaded earliest",
    .state_size = sizeof(struct queue),
    .start = queue_hook_start,
    .admit = queue_hook_push,
    .remove = queue_hook_remove,
    .victim = fifo_victim,
    .describe = fifo_describe,
};
