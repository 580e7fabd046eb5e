#include "user/support/worker.h"

#include <signal.h>
#include <unistd.h>

#include "lib/random.h"
#include "user/support/look.h"
#include "user/support/pages.h"

enum {
    ROUNDS_PER_UNIT = 2000, /* some 10 microseconds under QEMU */
    UNITS_PER_BURST = 500,
    BURSTS_PER_LONG_WAIT = 30,
    WRITE_ONE_IN = 4
};

/* A wait follows each burst. Some must outlast a revolution of the clock: if not, whoever has all
 * its pages keeps them for good, and a few processes run at full speed while the rest starve. */
#define SHORT_WAIT (3 * MILLISECOND) /* on average */
#define LONG_WAIT  (120 * MILLISECOND)

void worker_run(uint64_t pages, volatile uint64_t *done, int master)
{
    volatile uint64_t *memory = pages_map(pages, MAP_PRIVATE);
    uint64_t random = (uint64_t)getpid(), page = 0;

    for (uint64_t burst = 1; kill(master, 0) == 0; burst++) {
        for (int unit = 0; unit < UNITS_PER_BURST; unit++) {
            volatile uint64_t *word = memory + page++ % pages * PAGE_SIZE / sizeof *word;
            uint64_t value = *word + page;
            for (int round = 0; round < ROUNDS_PER_UNIT; round++)
                value = random_mix(value);
            if (value % WRITE_ONE_IN == 0)
                *word = value;
            ++*done;
        }
        sleep_ns(burst % BURSTS_PER_LONG_WAIT ? random_below(&random, 2 * SHORT_WAIT) : LONG_WAIT);
    }
}
