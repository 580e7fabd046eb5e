/* A process that touches its pages when it is told to. Experiments with several processes use
 * these, so that their order, and so their counts, do not depend on the scheduler. */
#ifndef SUPPORT_PUPPET_H
#define SUPPORT_PUPPET_H

#include <stdint.h>

enum confinement {
    CONFINE_PROCESS, /* its code and stack go in the pool too */
    CONFINE_PAGES
};

struct puppet {
    int pid;
    int orders, replies; /* pipes */
};

struct puppet puppet_start(int pool, enum confinement confinement, uint64_t pages);
/* Has it write to `count` pages from `first` on, wrapping round at its last, and waits for that. */
void puppet_touch(const struct puppet *puppet, uint64_t first, uint64_t count);
void puppet_stop(const struct puppet *puppet);

#endif
