/* Mapping pages, and printing a process's pages and page tables.
 * Ranges are whole pages, within one region. */
#ifndef SUPPORT_PAGES_H
#define SUPPORT_PAGES_H

#include <stdint.h>

/* Fresh pages, MAP_PRIVATE or MAP_SHARED. Exits with one line if they cannot be had. */
void *pages_map(uint64_t count, int sharing);

/* A line for each page, under the heading; a run of untouched pages shares one. */
void pages_print_heading(void);
void pages_print(int pid, uint64_t start, uint64_t end);

/* One line: how many pages are in each state. */
void pages_print_counts(int pid, uint64_t start, uint64_t end);

/* What the MMU does with the address, level by level. */
void pages_print_walk(int pid, uint64_t address);

#endif
