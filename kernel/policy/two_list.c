/* Linux's active and inactive lists. Victims come from the inactive list, where every page starts,
 * so a scan passes through without disturbing the active pages. File pages and anonymous ones have
 * a pair of lists each, since a file page can be dropped without being written. */
#include "policy/engine/queue.h"

enum { SWAPPINESS, TICK };

enum { SWAPPINESS_MAX = 200 };

struct lists {
    struct queue active, inactive;
};

struct two_list {
    struct lists anonymous, file;
    bool *fresh;     /* by frame: its A may be only that of the fault which loaded it */
    int64_t balance; /* above 0, it is the anonymous pages' turn */
};

static bool lists_init(struct lists *lists, struct frames *frames)
{
    return queue_init(&lists->active, frames, frame_count(frames)) &&
           queue_init(&lists->inactive, frames, frame_count(frames));
}

static int64_t lists_length(const struct lists *lists)
{
    return lists->active.length + lists->inactive.length;
}

static bool lists_remove(struct lists *lists, int frame)
{
    return queue_remove(&lists->active, frame) || queue_remove(&lists->inactive, frame);
}

static bool two_list_start(struct frames *frames)
{
    struct two_list *state = frames_state(frames);
    state->fresh = frames_alloc(frames, (size_t)frame_count(frames), sizeof *state->fresh);
    return state->fresh && lists_init(&state->anonymous, frames) &&
           lists_init(&state->file, frames);
}

static void two_list_admit(struct frames *frames, int frame)
{
    struct two_list *state = frames_state(frames);
    struct lists *lists = frame_is_file(frames, frame) ? &state->file : &state->anonymous;
    state->fresh[frame] = true;
    queue_push(&lists->inactive, frame);
}

static void two_list_remove(struct frames *frames, int frame, bool evicted)
{
    struct two_list *state = frames_state(frames);
    (void)evicted;
    if (!lists_remove(&state->anonymous, frame))
        lists_remove(&state->file, frame);
}

/* Clears the A that each new page got from its fault, so that a later use can be told from it. */
static void two_list_tick(struct frames *frames)
{
    struct two_list *state = frames_state(frames);
    for_each_frame (frames, frame) {
        if (state->fresh[frame])
            frame_clear_referenced(frames, frame);
        state->fresh[frame] = false;
    }
}

/* Each kind is scanned in proportion to its size times its weight. */
static struct lists *next_to_scan(struct frames *frames)
{
    struct two_list *state = frames_state(frames);
    int64_t swappiness = (int64_t)frames_option(frames, SWAPPINESS);
    int64_t anonymous = lists_length(&state->anonymous);
    int64_t file = lists_length(&state->file);
    if (!anonymous || !file)
        return file ? &state->file : &state->anonymous;

    state->balance += anonymous * swappiness;
    if (state->balance <= 0)
        return &state->file;
    state->balance -= anonymous * swappiness + file * (SWAPPINESS_MAX - swappiness);
    return &state->anonymous;
}

/* The oldest active page stays active if it has been used, and is demoted if not. */
static void scan_active(struct frames *frames, struct lists *lists)
{
    int frame = queue_front(&lists->active);
    if (frame == NO_FRAME)
        return;
    queue_remove(&lists->active, frame);
    queue_push(frame_clear_referenced(frames, frame) ? &lists->active : &lists->inactive, frame);
}

/* Returns true if this inactive page is unused. If it has been used, it is promoted; but if its A
 * may be only its fault's, it goes round the inactive list once more. */
static bool scan_inactive(struct frames *frames, struct lists *lists, int frame)
{
    struct two_list *state = frames_state(frames);
    if (!frame_clear_referenced(frames, frame))
        return true;
    queue_remove(&lists->inactive, frame);
    queue_push(state->fresh[frame] ? &lists->inactive : &lists->active, frame);
    state->fresh[frame] = false;
    return false;
}

/* The first inactive page that can be evicted, demoting pages until there is one; or NO_FRAME. */
static int first_inactive(struct frames *frames, struct lists *lists)
{
    if (lists->inactive.length < lists->active.length)
        scan_active(frames, lists);
    int frame = queue_first_evictable(&lists->inactive, frames);
    while (frame == NO_FRAME && lists->active.length) {
        int oldest = queue_front(&lists->active);
        scan_active(frames, lists);
        if (queue_holds(&lists->inactive, oldest) && frame_evictable(frames, oldest))
            frame = oldest;
    }
    return frame;
}

static int two_list_victim(struct frames *frames, const struct miss *incoming)
{
    struct two_list *state = frames_state(frames);
    struct lists *only = NULL; /* set once the other kind has turned out to have no victim */
    (void)incoming;
    for (;;) {
        struct lists *lists = only ? only : next_to_scan(frames);
        int frame = first_inactive(frames, lists);
        if (frame == NO_FRAME) {
            only = lists == &state->file ? &state->anonymous : &state->file;
        } else if (scan_inactive(frames, lists, frame)) {
            explain(frames, "reached the end of the inactive list with A clear");
            return frame;
        }
    }
}

static void two_list_describe(struct frames *frames)
{
    const struct two_list *state = frames_state(frames);
    show_bits(frames, SHOW_A);
    queue_show(&state->anonymous.inactive, frames, "inactive");
    queue_show(&state->anonymous.active, frames, "active");
    if (lists_length(&state->file)) {
        queue_show(&state->file.inactive, frames, "inactive file");
        queue_show(&state->file.active, frames, "active file");
    }
}

POLICY(two_list) = {
    .name = "two-list",
    .rule = "the oldest unused page of the inactive list; used ones become active",
    .options =
        {
            NUMBER_OPTION("swappiness", 60, 0, SWAPPINESS_MAX,
                          "the weight of anonymous pages, out of 200, against file pages"),
            TIME_OPTION_OR_NEVER("tick", "frames", "20ms", "clear the A of new pages this often"),
        },
    .state_size = sizeof(struct two_list),
    .start = two_list_start,
    .admit = two_list_admit,
    .remove = two_list_remove,
    .tick = two_list_tick,
    .victim = two_list_victim,
    .describe = two_list_describe,
};
