/* Replaces picolibc's, whose struct rusage has no fault counts. */
#ifndef PAGELAB_SYS_RESOURCE_H
#define PAGELAB_SYS_RESOURCE_H

#include <sys/time.h>

#define RUSAGE_SELF     0
#define RUSAGE_CHILDREN (-1)

struct rusage {
    struct timeval ru_utime, ru_stime;
    long ru_minflt; /* faults served without a disk */
    long ru_majflt; /* faults that read one */
    /* Linux's other fields, which Pagelab leaves 0. */
    long ru_maxrss, ru_ixrss, ru_idrss, ru_isrss, ru_nswap, ru_inblock, ru_oublock;
    long ru_msgsnd, ru_msgrcv, ru_nsignals, ru_nvcsw, ru_nivcsw;
};

int getrusage(int who, struct rusage *usage);

/* The limits are fixed: there is no setrlimit(). */
#define RLIMIT_STACK  0
#define RLIMIT_NOFILE 1
#define RLIMIT_NPROC  2
#define RLIMIT_AS     3
#define RLIM_INFINITY (~0UL)

typedef unsigned long rlim_t;

struct rlimit {
    rlim_t rlim_cur, rlim_max;
};

int getrlimit(int resource, struct rlimit *limit);

#endif
