/* Pages that exist apart from any one address space: a file's (the page cache), or those of a
 * shared anonymous mapping. An object has an entry for each page, EMPTY, SWAPPED or resident just
 * as in a page table, but the hardware never sees it. */
#ifndef VM_OBJECT_H
#define VM_OBJECT_H

#include "lib/list.h"
#include "vm/frame.h"

/* How far a sequential reader has come (pagein.c). */
struct stride {
    uint64_t next_page;
    size_t window;
};

struct object {
    uint32_t id;
    uint64_t size; /* bytes */

    /* A file is a run of sectors, and lives for ever. */
    struct disk *disk;
    uint64_t sector;
    const char *name;
    pte_t *entries;
    struct stride stride;

    /* Shared memory may be huge and sparse, so its entries are in a page table. */
    struct page_table table;
    struct list link;
    size_t users, swapped;
    uint64_t last_visit; /* oom.c */
};

extern struct list shared_objects;

static inline bool object_is_file(const struct object *object)
{
    return object->disk != NULL;
}

/* A number for the upper half of page ids, which no other object or address space has. */
uint32_t object_new_id(void);

/* Returns false if memory ran out. */
bool object_init_file(struct object *object, const char *name, struct disk *disk, uint64_t sector,
                      uint64_t size);
/* With one user. Null if memory ran out. */
struct object *object_create_shared(uint64_t size);
/* These two accept null. */
void object_hold(struct object *object);
void object_drop(struct object *object);

pte_t object_entry(const struct object *object, uint32_t index);
/* Makes sure that the page has an entry to set. Returns false if memory ran out. */
bool object_reach(struct object *object, uint32_t index);
void object_set_frame(struct object *object, uint32_t index, struct frame *frame);
/* NO_SLOT makes the page EMPTY. */
void object_set_swapped(struct object *object, uint32_t index, uint32_t slot);

#endif
