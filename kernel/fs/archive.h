/* The file system: one flat, read-only directory, made of the archives on two disks. */
#ifndef FS_ARCHIVE_H
#define FS_ARCHIVE_H

#include "vm/object.h"

struct archived_file {
    struct list link;
    struct object pages;
    uint32_t mode;
    char name[FILE_NAME_SIZE];
};

/* Reads the headers; the data is paged in on demand. */
void archives_mount(void);
/* Both return null if there is no such file. */
struct archived_file *archive_find(const char *path);
struct archived_file *archive_at(uint64_t index);

#endif
