/* Page-fault frequency (Chu and Opderbeck, 1972). A process that faults often needs more memory,
 * so each fault adds a frame. One that has run for long without a fault has more than it needs, so
 * it gives up the pages that it did not use in that time. */
#include "policy/engine/recency.h"

enum { INTERVAL };

static void pff_miss(struct frames *frames, const struct miss *miss)
{
    uint64_t threshold = frames_option(frames, INTERVAL);
    if (miss->interval <= threshold)
        return;
    /* A bits date a use only by the fault that noticed it, so in a program an unused page may
     * look a little less idle than the interval. */
    recency_release(frames, miss->owner, frames_on_string(frames) ? miss->interval + 1 : threshold);
}

static const char *pff_settle(struct policy_spec *spec)
{
    if (spec->on_string)
        spec->needs = NEEDS_REFERENCES;
    return NULL;
}

POLICY(pff) = {
    .name = "pff",
    .rule = "after a long gap between faults, every page not used in that gap",
    .options = {TIME_OPTION("interval", "4", "10ms",
                            "a longer gap between faults shrinks the process")},
    .settle = pff_settle,
    .varies_size = true,
    .state_size = sizeof(struct recency),
    .start = recency_hook_start,
    .admit = recency_hook_use,
    .reference = recency_hook_use,
    .miss = pff_miss,
    .victim = recency_hook_victim,
    .remove = queue_hook_remove,
    .describe = recency_hook_describe,
};
