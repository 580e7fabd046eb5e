#include "policy/engine/heap.h"

enum {
    ROOT = 1
};

struct heap_node {
    struct rank rank; /* as it was when last looked at */
    int frame;
};

bool heap_init(struct heap *heap, struct frames *frames, rank_function *rank_of)
{
    size_t count = (size_t)frame_count(frames);
    heap->rank_of = rank_of;
    heap->nodes = frames_alloc(frames, ROOT + count, sizeof *heap->nodes);
    heap->places = frames_alloc(frames, count, sizeof *heap->places);
    return heap->nodes && heap->places;
}

static bool lower(struct rank a, struct rank b)
{
    return a.score != b.score ? a.score < b.score : a.tie < b.tie;
}

static void put(struct heap *heap, int place, struct heap_node node)
{
    heap->nodes[place] = node;
    heap->places[node.frame] = place;
}

/* Moves the hole at `place` up or down to where `node` belongs, and fills it. */
static void sift(struct heap *heap, int place, struct heap_node node)
{
    const struct heap_node *nodes = heap->nodes;
    for (; place > ROOT && lower(node.rank, nodes[place / 2].rank); place /= 2)
        put(heap, place, nodes[place / 2]);
    while (place <= heap->length / 2) {
        int child = 2 * place;
        child += child < heap->length && lower(nodes[child + 1].rank, nodes[child].rank);
        if (!lower(nodes[child].rank, node.rank))
            break;
        put(heap, place, nodes[child]);
        place = child;
    }
    put(heap, place, node);
}

void heap_update(struct heap *heap, struct frames *frames, int frame)
{
    int place = heap->places[frame] ? heap->places[frame] : ++heap->length;
    sift(heap, place, (struct heap_node){heap->rank_of(frames, frame), frame});
}

void heap_remove(struct heap *heap, int frame)
{
    int place = heap->places[frame];
    if (!place)
        return;
    heap->places[frame] = 0;
    struct heap_node last = heap->nodes[heap->length--];
    if (last.frame != frame)
        sift(heap, place, last);
}

int heap_lowest_evictable(struct heap *heap, struct frames *frames)
{
    int full_length = heap->length;
    int lowest = NO_FRAME;

    while (heap->length && lowest == NO_FRAME) {
        struct heap_node root = heap->nodes[ROOT];
        if (!frame_evictable(frames, root.frame)) {
            /* Set it aside, in the slot that its removal frees. */
            heap_remove(heap, root.frame);
            heap->nodes[heap->length + 1] = root;
        } else if (lower(root.rank, heap->rank_of(frames, root.frame))) {
            heap_update(heap, frames, root.frame);
        } else {
            lowest = root.frame;
        }
    }
    while (heap->length < full_length) {
        heap->length++;
        sift(heap, heap->length, heap->nodes[heap->length]);
    }
    return lowest;
}

void heap_explain_tie(const struct heap *heap, struct frames *frames, int victim, const char *that)
{
    if (!frames_narrating(frames))
        return;
    uint64_t score = heap->rank_of(frames, victim).score;
    for (int place = ROOT; place <= heap->length; place++) {
        int frame = heap->nodes[place].frame;
        if (frame != victim && heap->rank_of(frames, frame).score == score) {
            explain(frames, "; of such pages, the one %s", that);
            return;
        }
    }
}

void heap_hook_update(struct frames *frames, int frame)
{
    heap_update(frames_state(frames), frames, frame);
}

void heap_hook_remove(struct frames *frames, int frame, bool evicted)
{
    (void)evicted;
    heap_remove(frames_state(frames), frame);
}
