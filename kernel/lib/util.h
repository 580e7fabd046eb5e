/* Small arithmetic. The macros evaluate an argument twice. */
#ifndef LIB_UTIL_H
#define LIB_UTIL_H

#include <stdint.h>

#include "abi.h"

#define MIN(a, b)       ((a) < (b) ? (a) : (b))
#define MAX(a, b)       ((a) > (b) ? (a) : (b))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#define MICROSECOND 1000UL
#define MILLISECOND 1000000UL
#define SECOND      1000000000UL

static inline uint64_t page_floor(uint64_t address)
{
    return address & ~(PAGE_SIZE - 1);
}

static inline uint64_t page_ceiling(uint64_t address)
{
    return page_floor(address + PAGE_SIZE - 1);
}

#endif
