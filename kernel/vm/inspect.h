/* Looking at an address space without touching it, for pmap and mincore. */
#ifndef VM_INSPECT_H
#define VM_INSPECT_H

#include "vm/space.h"

/* Both return 0, or -ENOENT if there is no such region. The walk is filled in even so. */
int inspect_region(struct space *space, uint64_t address, struct region_info *info);
int inspect_page(struct space *space, uint64_t address, struct page_info *info);
/* The address must be in a region. */
bool inspect_is_resident(struct space *space, uint64_t address);

#endif
