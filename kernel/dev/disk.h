/* Virtio block devices. */
#ifndef DEV_DISK_H
#define DEV_DISK_H

#include "abi.h"
#include "arch/fdt.h"

#define SECTOR_SIZE      512UL
#define SECTORS_PER_PAGE (PAGE_SIZE / SECTOR_SIZE)

struct disk;

enum disk_direction { DISK_READ, DISK_WRITE };

void disks_init(const struct platform *platform);
/* Null if no disk has this serial. */
struct disk *disk_find(const char *serial);
uint64_t disk_sectors(const struct disk *disk);
bool disk_is_read_only(const struct disk *disk);

/* Moves `sectors` consecutive sectors to or from up to CLUSTER_MAX pages of the direct map, in one
 * request if the device allows. Sleeps until it is done. A failed read is tried a few times.
 * Returns false on an error. */
bool disk_transfer(struct disk *disk, enum disk_direction direction, uint64_t sector,
                   void *const pages[], size_t sectors);

#endif
