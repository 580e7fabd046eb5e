/* Time since boot, in nanoseconds, and the one alarm. */
#ifndef ARCH_CLOCK_H
#define ARCH_CLOCK_H

#include <stdint.h>

void clock_init(uint64_t ticks_per_second);
uint64_t clock_now(void);
/* The timer interrupt is pending from `time` until the alarm is set again. */
void clock_set_alarm(uint64_t time);

#endif
