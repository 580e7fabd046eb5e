/* The future of a program, for the policies that need it: a recording of an earlier run. */
#ifndef TOOLS_MACHINE_FUTURE_H
#define TOOLS_MACHINE_FUTURE_H

#include "tools/machine/program.h"

struct future {
    FILE *disk; /* the "future" disk (abi.h) */
    uint64_t references;
};

/* Runs the command once, unseen and unheard unless it fails, and then exits as it did. */
struct future future_record(const struct program *model);

/* Exits with one line if the program ended before its future did. The kernel catches any other
 * departure as it happens. */
void future_check_fulfilled(const struct future *future, const struct program *program);

#endif
