#include "user/support/worker.h"

#include <signal.h>
#include <unistd.h>

#include "lib/random.h"
#include "user/support/look.h"
#include "user/support/pages.h"

enum {
    ROUNDS_PER_UNIT = 2000, /* some 10 microseconds under QEMU */
    UNITS_PER_BURST = 400,
    WRITE_ONE_IN = 4
};

#define WAIT (8 * MILLISECOND) /* on average, after each burst */

void worker_run(uint64_t pages, volatile uint64_t *done, int master)
{
    volatile uint64_t *memory = pages_map(pages, MAP_PRIVATE);
    uint64_t random = (uint64_t)getpid();

    while (kill(master, 0) == 0) {
        for (int unit = 0; unit < UNITS_PER_BURST; unit++) {
            volatile uint64_t *word =
                memory + random_below(&random, pages) * PAGE_SIZE / sizeof *word;
            uint64_t value = *word + random;
            for (int round = 0; round < ROUNDS_PER_UNIT; round++)
                value = random_mix(value);
            if (value % WRITE_ONE_IN == 0)
                *word = value;
            ++*done;
        }
        sleep_ns(WAIT / 2 + random_below(&random, WAIT));
    }
}
