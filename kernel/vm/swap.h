/* The swap disk, as an array of page-sized slots.
 *
 * A slot counts its holders: the entries that name it, and the frame that has a copy of it. After
 * a fork there can be many, and the first to read it back leaves its frame for the rest to find. */
#ifndef VM_SWAP_H
#define VM_SWAP_H

#include "dev/disk.h"

#define NO_SLOT UINT32_MAX

void swap_init(void);

/* Up to `wanted` consecutive slots, each with one holder. Returns how many: 0 if swap is full. */
size_t slots_alloc(size_t wanted, uint32_t *first);
void slot_hold(uint32_t slot);
void slot_drop(uint32_t slot);
uint32_t slot_holders(uint32_t slot);
/* The slot has failed: once its holders are gone, it is never used again. */
void slot_retire(uint32_t slot);
bool slot_is_retired(uint32_t slot);

/* The number of the frame that has a copy of the slot, or 0. */
uint32_t slot_copy(uint32_t slot);
void slot_set_copy(uint32_t slot, uint32_t frame);

/* One request for consecutive slots. Sleeps. Returns false on a disk error. */
bool swap_transfer(enum disk_direction direction, uint32_t slot, void *const pages[], size_t count);
/* Models a slow disk: from now on requests are served one at a time, each taking this long.
 * Returns the previous setting. */
uint64_t swap_set_service_time(uint64_t microseconds);
/* Times `count` reads through the driver alone. Returns nanoseconds, or a negated errno. */
long swap_probe(uint64_t count);

void swap_describe(struct system_info *info);

#endif
