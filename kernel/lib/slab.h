/* Small kernel objects, cut from pages. A page goes back as soon as it is empty. */
#ifndef LIB_SLAB_H
#define LIB_SLAB_H

#include <stddef.h>

#define SLAB_LARGEST 1024

/* Zeroed, or null. */
void *slab_alloc(size_t size);
void slab_free(void *object);
size_t slab_bytes_in_use(void);

#endif
