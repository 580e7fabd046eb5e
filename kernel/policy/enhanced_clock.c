/* The enhanced clock weighs D as well as A: an unused page that is clean costs one transfer to
 * replace, and a dirty one costs two. */
#include "policy/policy.h"

/* Goes once round, and stops at a page whose A is clear and whose D is `dirty`. The lap for a
 * dirty page clears A on the way. */
static int lap(struct frames *frames, bool dirty)
{
    for (int step = 0; step < frame_count(frames); step++) {
        int frame = hand_advance(frames, frames_state(frames));
        if (!frame_evictable(frames, frame))
            continue;
        bool used = dirty ? frame_clear_referenced(frames, frame) : frame_referenced(frames, frame);
        if (!used && frame_dirty(frames, frame) == dirty)
            return frame;
    }
    return NO_FRAME;
}

static int enhanced_clock_victim(struct frames *frames, const struct miss *incoming)
{
    (void)incoming;
    for (int laps = 1;; laps++) {
        bool dirty = laps % 2 == 0;
        int victim = lap(frames, dirty);
        if (victim != NO_FRAME) {
            explain(frames, "the first with A=0 and D=%d, on lap %d", dirty, laps);
            return victim;
        }
    }
}

static void enhanced_clock_describe(struct frames *frames)
{
    show_clock(frames, SHOW_A | SHOW_D, *(int *)frames_state(frames));
}

POLICY(enhanced_clock) = {
    .name = "enhanced-clock",
    .rule = "an unused clean page, or failing that an unused dirty one, by laps",
    .state_size = sizeof(int),
    .victim = enhanced_clock_victim,
    .describe = enhanced_clock_describe,
};
