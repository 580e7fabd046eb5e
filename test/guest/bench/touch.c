/* Pagelab's driver for touch.h: touch PATTERN N F R CLUSTER prints one key=value line.
 * The whole process is in a pool of F frames, as Linux's is in a cgroup. */
#include <pagelab.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "test/bench/touch.h"

enum { PROBES = 8192 };

static double now_us(void)
{
    return (double)clock_ns(CLOCK_SINCE_BOOT) / 1e3;
}

/* A pool like the system's, but for its size and cluster. */
static int join_pool(uint32_t frames, uint32_t cluster)
{
    struct pool_info system;
    pool_info(SYSTEM_POOL, &system);
    system.settings.frames = frames;
    system.settings.cluster = cluster;
    int pool = pool_create(&system.settings, NULL);
    if (pool < 0 || pool_join(pool, JOIN_NOW) != 0)
        exit(1);
    return pool;
}

int main(int argc, char **argv)
{
    int pattern = 0;
    while (argc == 6 && pattern < TOUCH_PATTERNS && strcmp(argv[1], touch_names[pattern]) != 0)
        pattern++;
    if (argc != 6 || pattern == TOUCH_PATTERNS)
        return 2;
    long pages = atol(argv[2]);
    long references = atol(argv[4]);
    int pool = join_pool(atoi(argv[3]), atoi(argv[5]));
    void *memory =
        mmap(NULL, pages * PAGE_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    struct touch touch = {.mem = memory, .n = pages};
    struct pool_info before;
    struct pool_info after;

    double start = now_us();
    touch_fill(&touch);
    double fill = now_us() - start;
    /* Without clustering, the point is the fault on a clean victim: so first make them all clean.
     */
    if (atoi(argv[5]) == 1)
        touch_run(&touch, SEQ_READ, pages);

    /* The bare read is timed on both sides of the run, as the host's speed drifts. */
    double probe = (double)disk_probe(PROBES);
    pool_info(pool, &before);
    start = now_us();
    touch_run(&touch, pattern, references);
    double run = now_us() - start;
    pool_info(pool, &after);
    probe += (double)disk_probe(PROBES);

    uint64_t faults = after.paging.faults - before.paging.faults;
    touch_u64 bad = touch_verify(&touch);
    printf("us_per_ref=%.3f us_per_fault=%.3f pswpin=%lu pswpout=%lu fill_us_per_page=%.3f "
           "bare_read_us=%.3f soft_faults_per_s=%.0f bad=%llu\n",
           run / (double)references, faults ? run / (double)faults : 0,
           after.machine.swap_reads - before.machine.swap_reads + after.machine.read_ahead -
               before.machine.read_ahead,
           after.machine.swap_writes - before.machine.swap_writes, fill / (double)pages,
           probe / 2e3 / PROBES,
           (double)(after.machine.soft_faults - before.machine.soft_faults) / run * 1e6, bad);
    return bad != 0;
}
