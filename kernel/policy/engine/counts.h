/* What the kernel and the simulator both count, and must agree on. */
#ifndef POLICY_ENGINE_COUNTS_H
#define POLICY_ENGINE_COUNTS_H

#include <stdint.h>

struct paging_counts {
    uint64_t references; /* of a program: changes of page if it is watched, else 0 */
    uint64_t faults;     /* pages admitted on demand */
    uint64_t evictions;  /* victims, and pages that the policy released */
    uint64_t writebacks; /* evictions of a dirty page */
    uint64_t cleanings;  /* pages written at the policy's request, and kept */
    uint64_t searches;   /* calls of the victim hook */
    uint64_t examined;   /* frames that those searches looked at */
    uint64_t ticks;
    uint64_t resident_sum; /* resident pages, summed over the references of a string */
};

#endif
