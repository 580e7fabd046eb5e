/* What vmtop knows about the machine. */
#ifndef VMTOP_SAMPLE_H
#define VMTOP_SAMPLE_H

#include "user/support/look.h"

enum { HISTORY_LENGTH = 48 };

struct process_sample {
    struct process_info info;
    char letter;        /* stands for the process in the map: a to z, or 0 if those ran out */
    double cpu, faults; /* percent, and a second */
};

struct sample {
    struct system_info machine;
    struct activity history[HISTORY_LENGTH];      /* the newest is last */
    struct process_sample processes[PROCESS_MAX]; /* but for vmtop itself */
    int process_count;
};

/* Brings the sample up to date. Start with one that is all zeros. */
void sample_take(struct sample *sample);

/* Null if there is no such process. */
const struct process_sample *sample_process(const struct sample *sample, int pid);

#endif
