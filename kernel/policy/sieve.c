/* SIEVE (Zhang and others, 2024). A hand moves along a FIFO queue from old to new, clearing A, as
 * in clock. But a new page joins the new end, not its victim's place, so the survivors gather
 * behind the hand and new pages that go unused are sifted out soon. */
#include "policy/engine/queue.h"

struct sieve {
    struct queue queue;
    int hand; /* NO_FRAME: it starts again from the oldest page */
};

static bool sieve_start(struct frames *frames)
{
    struct sieve *sieve = frames_state(frames);
    sieve->hand = NO_FRAME;
    return queue_hook_start(frames);
}

static int under_hand(const struct sieve *sieve)
{
    return sieve->hand != NO_FRAME ? sieve->hand : queue_front(&sieve->queue);
}

static void sieve_admit(struct frames *frames, int frame)
{
    queue_hook_push(frames, frame);
    frame_discount_load(frames, frame);
}

static int sieve_victim(struct frames *frames, const struct miss *incoming)
{
    struct sieve *sieve = frames_state(frames);
    (void)incoming;
    for (;;) {
        int frame = under_hand(sieve);
        sieve->hand = queue_behind(&sieve->queue, frame);
        if (frame_evictable(frames, frame) && !frame_clear_referenced(frames, frame)) {
            explain(frames, "the first from the hand, going from old to new, with A clear");
            return frame;
        }
    }
}

static void sieve_remove(struct frames *frames, int frame, bool evicted)
{
    struct sieve *sieve = frames_state(frames);
    if (sieve->hand == frame)
        sieve->hand = queue_behind(&sieve->queue, frame);
    queue_hook_remove(frames, frame, evicted);
}

static void sieve_describe(struct frames *frames)
{
    const struct sieve *sieve = frames_state(frames);
    show_bits(frames, SHOW_A);
    if (sieve->queue.length)
        show_value(frames, "hand at", PAGE, frame_page(frames, under_hand(sieve)));
    queue_show(&sieve->queue, frames, "queue");
}

POLICY(sieve) = {
    .name = "sieve",
    .rule = "the first unused page from a hand that moves along a FIFO queue",
    .needs = NEEDS_REFERENCES,
    .state_size = sizeof(struct sieve),
    .start = sieve_start,
    .admit = sieve_admit,
    .victim = sieve_victim,
    .remove = sieve_remove,
    .describe = sieve_describe,
};
