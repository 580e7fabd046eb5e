/* One page that somebody wants: where it is now, where its contents come from, and putting it in
 * a frame. Nothing here sleeps. */
#ifndef VM_PAGE_H
#define VM_PAGE_H

#include "vm/pool.h"
#include "vm/space.h"

struct page {
    struct space *space;
    struct pool *pool;     /* pays for a new frame */
    struct region *region; /* null when read() wants a page of the page cache */
    uint64_t address;
    pte_t *entry;          /* null for read(), and may be for a page that is only looked at */
    struct object *object; /* where the page, or its original, belongs; or null */
    uint32_t index;        /* in the object */
    bool write;
    bool own_copy; /* of a file's page: the process is to have a private one */
};

/* Where the contents of a page without a frame are. */
struct origin {
    enum event_kind kind; /* EVENT_SWAP_READ, EVENT_FILE_READ or EVENT_ZERO_FILL */
    uint32_t position;    /* the slot, or the index in the file */
};

/* Returns false if the address lies beyond the end of the mapped file. */
bool page_in_region(struct page *page, struct space *space, struct region *region, uint64_t address,
                    bool write);
bool page_in_file(struct page *page, struct space *space, struct object *file, uint64_t index);
/* The one after `page`, for reading. Returns false if there is none. */
bool page_following(const struct page *page, struct page *next);
/* Makes the entries that the page will need. Returns false if memory ran out. */
bool page_reach(struct page *page);

/* The frame that has the page's contents, mapped by this process or not; or null. */
struct frame *page_frame(const struct page *page);
struct origin page_origin(const struct page *page);
page_id page_identity(const struct page *page);
/* True if this access cannot use `frame`, and needs a copy of it. */
bool page_needs_copy(const struct page *page, const struct frame *frame);

/* Gives the page a new frame, HIDDEN, and tells the policy. The pool must have room. The frame
 * gets the contents of `original` if there is one, and otherwise is the caller's to fill. Null if
 * memory ran out. */
struct frame *page_admit(const struct page *page, const struct frame *original, bool on_demand);
/* Maps a frame that page_frame() found, HIDDEN. Returns false if memory ran out. */
bool page_share(const struct page *page, struct frame *frame);
/* Makes the page MAPPED, and writable if nobody else would see the write by mistake. */
void page_reveal(const struct page *page, struct frame *frame);
/* Zeroes what a frame from a file holds beyond the end of the file, or of a program's data. */
void page_trim(const struct page *page, const struct frame *frame);

#endif
