/* LRU with a pollution filter. Faults on consecutive pages betray a scan, whose pages will not be
 * wanted again soon. They are made to replace one another, and the rest of memory is left alone. */
#include "policy/engine/queue.h"

enum { SLOTS, RUN };

enum {
    STREAMS = 8 /* scans that can be followed at once */
};

struct stream {
    page_id last;
    uint64_t faults; /* 0 if the entry is unused */
};

struct filter {
    struct queue by_use;            /* every page */
    struct queue scanned;           /* those that a scan brought in */
    struct stream streams[STREAMS]; /* the latest to move first */
};

static bool filter_start(struct frames *frames)
{
    struct filter *filter = frames_state(frames);
    return queue_hook_start(frames) && queue_init(&filter->scanned, frames, frame_count(frames));
}

/* The index of the stream that has got as far as `page`, or STREAMS. */
static int stream_at(const struct filter *filter, page_id page)
{
    int index = 0;
    while (index < STREAMS &&
           !(filter->streams[index].faults && filter->streams[index].last == page))
        index++;
    return index;
}

/* Extends a stream by a fault on `page`, or begins one in place of the stalest. */
static uint64_t faults_in_a_row(struct filter *filter, page_id page)
{
    int index = stream_at(filter, page - 1);
    struct stream stream = {page, index < STREAMS ? filter->streams[index].faults + 1 : 1};
    for (index -= index == STREAMS; index > 0; index--)
        filter->streams[index] = filter->streams[index - 1];
    filter->streams[0] = stream;
    return stream.faults;
}

static void filter_admit(struct frames *frames, int frame)
{
    struct filter *filter = frames_state(frames);
    queue_push(&filter->by_use, frame);
    if (faults_in_a_row(filter, frame_page(frames, frame)) >= frames_option(frames, RUN))
        queue_push(&filter->scanned, frame);
}

/* A page that is used after its scan has moved on is an ordinary page after all. */
static void filter_reference(struct frames *frames, int frame)
{
    struct filter *filter = frames_state(frames);
    queue_push(&filter->by_use, frame);
    if (queue_holds(&filter->scanned, frame) &&
        stream_at(filter, frame_page(frames, frame)) == STREAMS)
        queue_remove(&filter->scanned, frame);
}

static void filter_remove(struct frames *frames, int frame, bool evicted)
{
    struct filter *filter = frames_state(frames);
    queue_remove(&filter->scanned, frame);
    queue_hook_remove(frames, frame, evicted);
}

static int filter_victim(struct frames *frames, const struct miss *incoming)
{
    const struct filter *filter = frames_state(frames);
    (void)incoming;
    if ((uint64_t)filter->scanned.length >= frames_option(frames, SLOTS)) {
        int victim = queue_first_evictable(&filter->scanned, frames);
        if (victim != NO_FRAME) {
            explain(frames, "the scan's slots are full, and it is the scan's oldest page");
            return victim;
        }
    }
    explain(frames, "used least recently");
    return queue_first_evictable(&filter->by_use, frames);
}

static void filter_describe(struct frames *frames)
{
    const struct filter *filter = frames_state(frames);
    queue_show(&filter->scanned, frames, "scanned");
    queue_show(&filter->by_use, frames, "by last use");
}

POLICY(filter) = {
    .name = "filter",
    .rule = "as lru, but the pages of a sequential scan share a few frames",
    .options =
        {
            NUMBER_OPTION("slots", 2, 1, 1000000000, "frames for scanned pages"),
            NUMBER_OPTION("run", 4, 2, 1000000000, "faults on consecutive pages that make a scan"),
        },
    .needs = NEEDS_REFERENCES,
    .state_size = sizeof(struct filter),
    .start = filter_start,
    .admit = filter_admit,
    .remove = filter_remove,
    .reference = filter_reference,
    .victim = filter_victim,
    .describe = filter_describe,
};
