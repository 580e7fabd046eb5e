/* belady: more frames, more faults. It is `refs` with the textbook's arguments filled in. */
#include <string.h>

#include "common/experiment.h"
#include "common/job.h"
#include "user/support/replay.h"

static const struct experiment_machine machine = {
    .name = "belady",
    .summary = "Show Belady's anomaly on real faults. This is\n"
               "  refs -p fifo -f 3,4 --steps -r \"1 2 3 4 1 2 5 1 2 3 4 5\"\n"
               "and any option replaces its namesake there: try belady -p lru.",
    .is_kernel = true,
    .references_max = REPLAY_REFERENCES_MAX,
    .perform = replay_perform,
};

int main(int argc, char **argv)
{
    static char *const presets[] = {
        "belady", "-p", "fifo", "-f", "3,4", "--steps", "-r", "1 2 3 4 1 2 5 1 2 3 4 5",
    };
    int preset_count = sizeof presets / sizeof presets[0];
    char *words[preset_count + argc];

    memcpy(words, presets, sizeof presets);
    memcpy(words + preset_count, argv + 1, argc * sizeof *argv);
    return experiment_main(&machine, preset_count + argc - 1, words);
}
