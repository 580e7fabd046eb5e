/* The kernel's reads and writes of user memory. They go through the direct map, a page at a time,
 * and each counts as a reference. All may sleep, and return 0 or a negated errno. */
#ifndef VM_ACCESS_H
#define VM_ACCESS_H

#include "vm/space.h"

int copy_from_user(struct space *space, void *to, uint64_t from, size_t size);
int copy_to_user(struct space *space, uint64_t to, const void *from, size_t size);
/* How many of these bytes lie in regions that allow writing. Touches none, and never sleeps. */
size_t user_writable_bytes(struct space *space, uint64_t address, size_t size);
/* Returns the length, or -ENAMETOOLONG if the string and its NUL do not fit in `size`. */
long copy_string_from_user(struct space *space, char *to, uint64_t from, size_t size);
/* From a file, through the page cache. The range must lie within one page of the file. */
int copy_from_file(struct space *space, void *to, struct object *file, uint64_t offset,
                   size_t size);

#endif
