/* Numbers as people type them. Each function takes all of the `length` characters or fails. */
#ifndef LIB_NUMBER_H
#define LIB_NUMBER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Decimal digits. */
bool number_parse(const char *text, size_t length, uint64_t *value);
/* A time with its unit (ns, us, ms or s), such as 50ms or 0.5s. */
bool number_parse_time(const char *text, size_t length, uint64_t *nanoseconds);
/* Bytes, with K, M, G or T (powers of 1024) and then B or iB if wished. */
bool number_parse_size(const char *text, size_t length, uint64_t *bytes);

#endif
