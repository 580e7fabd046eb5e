/* A reference string under some policies and sizes, from the command line to the report: all that
 * `sim`, `replay` and the guest's `refs` share. They differ in the machine that does the runs. */
#ifndef COMMON_EXPERIMENT_H
#define COMMON_EXPERIMENT_H

#include "common/report.h"

struct experiment_machine {
    const char *name;                 /* of the command: "pagelab replay" */
    const char *summary;              /* for --help */
    const struct cli_option *options; /* the command's own, or null */
    bool is_kernel;
    size_t references_max;
    /* Fills in each run's results, and its steps if it says `narrate`; or exits with a message. */
    void (*perform)(const struct refs *refs, struct run *runs, size_t count);
};

/* The whole of a guest command; returns its exit status. Of two values for an option the later
 * wins, so a command can put defaults before the user's arguments. On the host, use
 * host_experiment_main() of tools/host_experiment.h. */
int experiment_main(const struct experiment_machine *machine, int argc, char **argv);

/* ---- The same in stages, for the host, which adds to each ---- */

struct experiment {
    struct refs refs;
    struct report report;
    uint32_t *next_uses;
    uint64_t *optimal_faults;
};

/* Reads the command line, with `more_options` if not null, and then the string. */
void experiment_read(struct experiment *experiment, const struct experiment_machine *machine,
                     const struct cli_option *more_options, int argc, char **argv);

#endif
