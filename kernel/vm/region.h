/* The regions of an address space: ranges of pages with one origin and one protection. */
#ifndef VM_REGION_H
#define VM_REGION_H

#include "vm/object.h"

#define REGION_MAX 4096

struct space;

struct region {
    struct list link;
    uint64_t start, end;
    enum region_kind kind;
    int protection; /* PROT_* */
    int advice;     /* MADV_NORMAL, MADV_RANDOM or MADV_SEQUENTIAL */
    bool never_writable;
    struct object *object; /* a file, or shared memory; or null */
    uint64_t offset;       /* of `start` in the object */
    uint64_t zero_from;    /* a program's bss starts here, in mid-page perhaps; or 0 */
    struct pool *pool;     /* if bound to one */
    struct stride stride;
};

/* The first region that ends after `address`, or null. */
struct region *region_from(struct space *space, uint64_t address);
/* The region that holds `address`, or null. */
struct region *region_at(struct space *space, uint64_t address);
/* The one after `region`, or null. */
struct region *region_next(struct space *space, const struct region *region);
/* True if regions cover every page of the range. */
bool regions_cover(struct space *space, uint64_t start, uint64_t end);
/* The highest free range of this size, or 0. */
uint64_t regions_find_gap(struct space *space, uint64_t size);

/* Puts a copy of `model` in the list before `position`. Null if memory or REGION_MAX ran out. */
struct region *region_add(struct space *space, const struct region *model, struct list *position);
/* Lets go of the pages in a range, which become EMPTY. */
void region_empty(struct space *space, const struct region *region, uint64_t start, uint64_t end);
void region_destroy(struct space *space, struct region *region);

/* Splits regions so that none crosses either end of the range. False if memory ran out. */
bool regions_isolate(struct space *space, uint64_t start, uint64_t end);
/* After any change: merges neighbours that are alike, and measures the space. */
void regions_tidy(struct space *space);

/* The pool that pays for the region's pages. */
struct pool *region_pool(const struct space *space, const struct region *region);
/* The most that an entry in the region may allow. */
pte_t region_access(const struct region *region);

#endif
