/* The two-handed clock of BSD and Solaris. In a large memory one hand takes so long to come round
 * that nearly every page has been used by then. So a front hand clears A and a back hand follows:
 * a page has only the time between the two to prove itself. */
#include "policy/engine/queue.h"

enum {
    SPREAD,
    RATE,
    TICK
};

struct two_hand {
    struct queue idle; /* found unused by the back hand between faults: the next victims */
    int back;
};

static int front_hand(const struct frames *frames)
{
    const struct two_hand *clock = frames_state(frames);
    int count = frame_count(frames);
    int spread = (int)frames_option(frames, SPREAD);
    if (spread == 0)
        spread = (count + 1) / 2;
    return spread < count ? (clock->back + spread) % count : clock->back;
}

/* Moves both hands on by one. Returns the frame that the back hand found unused, or NO_FRAME. */
static int move_hands(struct frames *frames)
{
    struct two_hand *clock = frames_state(frames);
    int front = front_hand(frames);
    int back = hand_advance(frames, &clock->back);
    bool unused = frame_evictable(frames, back) && !frame_referenced(frames, back);
    if (frame_occupied(frames, front) && frame_clear_referenced(frames, front))
        queue_remove(&clock->idle, front);
    return unused ? back : NO_FRAME;
}

static void two_hand_tick(struct frames *frames)
{
    struct two_hand *clock = frames_state(frames);
    int rate = (int)frames_option(frames, RATE);
    for (int step = 0; step < rate && step < frame_count(frames); step++) {
        int frame = move_hands(frames);
        if (frame != NO_FRAME && !queue_holds(&clock->idle, frame))
            queue_push(&clock->idle, frame);
    }
}

static int two_hand_victim(struct frames *frames, const struct miss *incoming)
{
    struct two_hand *clock = frames_state(frames);
    int victim;
    (void)incoming;
    while ((victim = queue_first_evictable(&clock->idle, frames)) != NO_FRAME) {
        if (!frame_referenced(frames, victim)) {
            explain(frames, "the back hand found it unused at a tick, and it still is");
            return victim;
        }
        queue_remove(&clock->idle, victim);
    }
    while (victim == NO_FRAME)
        victim = move_hands(frames);
    explain(frames, "not used between the front hand and the back hand");
    return victim;
}

static void two_hand_describe(struct frames *frames)
{
    const struct two_hand *clock = frames_state(frames);
    show_bits(frames, SHOW_A);
    show_hand(frames, "front", front_hand(frames));
    show_hand(frames, "back", clock->back);
    queue_show(&clock->idle, frames, "idle");
}

POLICY(two_hand) = {
    .name = "two-hand",
    .rule = "a page unused between a front hand, which clears A, and a back hand",
    .options =
        {
            NUMBER_OPTION("spread", 0, 0, 1000000000,
                          "frames between the hands; 0 is half of them"),
            NUMBER_OPTION("rate", 1, 0, 1000000000, "frames that the hands move at a tick"),
            TIME_OPTION("tick", "4", "10ms", "how often the hands move between faults"),
        },
    .state_size = sizeof(struct two_hand),
    .start = queue_hook_start,
    .remove = queue_hook_remove,
    .tick = two_hand_tick,
    .victim = two_hand_victim,
    .describe = two_hand_describe,
};
