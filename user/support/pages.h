/* Memory for an experiment. */
#ifndef SUPPORT_PAGES_H
#define SUPPORT_PAGES_H

#include <stdint.h>
#include <sys/mman.h>

/* Fresh pages, MAP_PRIVATE or MAP_SHARED. Exits with one line if they cannot be had. */
void *pages_map(uint64_t count, int sharing);

#endif
