/* "Did you mean ...?" */
#ifndef LIB_NEAREST_H
#define LIB_NEAREST_H

#include <stddef.h>

/* Set `typed` and `length`, offer every candidate, then read `best`. */
struct nearest {
    const char *typed;
    size_t length;
    const char *best; /* null if nothing was close */
    size_t best_length;
    size_t distance;
};

void nearest_offer(struct nearest *nearest, const char *candidate, size_t length);

#endif
