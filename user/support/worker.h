/* A model of an ordinary job, for thrashing: it goes round a fixed working set, and now and then
 * waits, as if for a terminal or a network. */
#ifndef SUPPORT_WORKER_H
#define SUPPORT_WORKER_H

#include <stdint.h>

#define WORKER_PAGES "24" /* the usual working set */

/* Adds to *done for every unit of work: a visit to one of the pages and some arithmetic. Returns
 * once the process `master` has gone. */
void worker_run(uint64_t pages, volatile uint64_t *done, int master);

#endif
