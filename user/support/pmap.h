/* Printing a process's pages and page tables. Ranges are whole pages, within one region. */
#ifndef SUPPORT_PMAP_H
#define SUPPORT_PMAP_H

#include <stdint.h>

/* A line for each page, under the heading; a run of untouched pages shares one. */
void pmap_print_heading(void);
void pmap_print_pages(int pid, uint64_t start, uint64_t end);

/* One line: how many pages are in each state. */
void pmap_print_counts(int pid, uint64_t start, uint64_t end);

/* What the MMU does with the address, level by level. */
void pmap_print_walk(int pid, uint64_t address);

#endif
