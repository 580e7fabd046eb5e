#include "arch/clock.h"

#include "arch/riscv.h"
#include "arch/sbi.h"
#include "lib/print.h"
#include "lib/util.h"

static uint64_t frequency, ticks_at_boot;

void clock_init(uint64_t ticks_per_second)
{
    if (!sbi_has(SBI_TIMER))
        refuse("the firmware has no SBI timer; Pagelab needs OpenSBI 0.7 or later");
    frequency = ticks_per_second;
    ticks_at_boot = csr_read(time);
}

uint64_t clock_now(void)
{
    uint64_t ticks = csr_read(time) - ticks_at_boot;
    return ticks / frequency * SECOND + ticks % frequency * SECOND / frequency;
}

void clock_set_alarm(uint64_t time)
{
    uint64_t ticks = time / SECOND * frequency + time % SECOND * frequency / SECOND;
    sbi_set_timer(ticks_at_boot + ticks + 1);
}
