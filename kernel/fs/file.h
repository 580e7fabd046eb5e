/* Open files. Descriptors, in any number of processes, share one. */
#ifndef FS_FILE_H
#define FS_FILE_H

#include "fs/archive.h"
#include "vm/space.h"

struct file;

/* `read` and `write` move at most a page, may sleep, and return the bytes moved or a negated
 * errno. Any hook may be null. */
struct file_type {
    enum file_kind kind;
    long (*read)(struct file *file, struct space *space, void *buffer, size_t size);
    long (*write)(struct file *file, const void *buffer, size_t size);
    void (*close)(struct file *file);
};

struct file {
    const struct file_type *type;
    int users;
    bool readable, writable;
    struct archived_file *archived;
    uint64_t position;
    struct pipe *pipe;
};

/* These three return 0 and a file with one user, or a negated errno. */
int file_create(const struct file_type *type, int flags, struct file **file);
int file_open(const char *path, int flags, struct file **file);
/* The console, as standard error. */
int file_open_errors(struct file **file);

/* These two accept null. */
struct file *file_hold(struct file *file);
void file_drop(struct file *file);

/* To and from user memory. Return the bytes moved, or if none were, perhaps a negated errno. */
long file_read(struct file *file, struct space *space, uint64_t buffer, size_t size);
long file_write(struct file *file, struct space *space, uint64_t buffer, size_t size);
long file_seek(struct file *file, int64_t offset, uint64_t whence);

void file_describe(const struct file *file, struct file_info *info);
void file_describe_archived(const struct archived_file *archived, struct file_info *info);

#endif
