#include "vm/access.h"

#include <errno.h>
#include <string.h>

#include "lib/util.h"
#include "vm/fault.h"

/* Where `address` is until the next sleep, or null. Cuts *size to the end of its page. */
static char *translate(struct space *space, uint64_t address, enum access access, size_t *size)
{
    pte_t *entry;
    if (fault_in(space, address, access, &entry))
        return NULL;
    *size = MIN(*size, PAGE_SIZE - address % PAGE_SIZE);
    return (char *)pte_target(*entry) + address % PAGE_SIZE;
}

/* `access` is what is done to the user's side: the kernel's bytes change only if that is a read. */
static int copy(struct space *space, uint64_t user, char *kernel, size_t size, enum access access)
{
    for (size_t done = 0, part; done < size; done += part) {
        part = size - done;
        char *bytes = translate(space, user + done, access, &part);
        if (!bytes)
            return -EFAULT;
        if (access == ACCESS_READ)
            memcpy(kernel + done, bytes, part);
        else
            memcpy(bytes, kernel + done, part);
    }
    return 0;
}

int copy_from_user(struct space *space, void *to, uint64_t from, size_t size)
{
    return copy(space, from, to, size, ACCESS_READ);
}

int copy_to_user(struct space *space, uint64_t to, const void *from, size_t size)
{
    return copy(space, to, (char *)from, size, ACCESS_WRITE);
}

size_t user_writable_bytes(struct space *space, uint64_t address, size_t size)
{
    size_t found = 0;
    const struct region *region;
    while (found < size && (region = region_at(space, address + found)) &&
           (region->protection & PROT_WRITE))
        found = region->end - address;
    return MIN(found, size);
}

long copy_string_from_user(struct space *space, char *to, uint64_t from, size_t size)
{
    for (size_t done = 0, part; done < size; done += part) {
        part = size - done;
        const char *source = translate(space, from + done, ACCESS_READ, &part);
        if (!source)
            return -EFAULT;
        size_t length = strnlen(source, part);
        memcpy(to + done, source, MIN(length + 1, part));
        if (length < part)
            return (long)(done + length);
    }
    return -ENAMETOOLONG;
}

int copy_from_file(struct space *space, void *to, struct object *file, uint64_t offset, size_t size)
{
    struct page page;
    struct frame *frame;
    page_in_file(&page, space, file, offset / PAGE_SIZE);
    int error = fault_get_page(&page, &frame);
    if (error)
        return error;
    frame->referenced = true;
    memcpy(to, (const char *)frame_data(frame) + offset % PAGE_SIZE, size);
    return 0;
}
