#include "dev/board.h"

#include "arch/clock.h"
#include "arch/layout.h"
#include "arch/riscv.h"
#include "arch/sbi.h"
#include "dev/serial.h"

enum { FINISH_WITH_STATUS = 0x3333, FINISH_STATUS_SHIFT = 16 };
enum { RTC_LOW = 0, RTC_HIGH = 1 };

static volatile uint32_t *finisher, *rtc;

void board_init(const struct platform *platform)
{
    if (platform->finisher.base)
        finisher = physical_to_kernel(platform->finisher.base);
    if (platform->rtc.base)
        rtc = physical_to_kernel(platform->rtc.base);
}

void board_power_off(int status)
{
    serial_announce_exit(status);
    if (finisher)
        *finisher = (uint32_t)status << FINISH_STATUS_SHIFT | FINISH_WITH_STATUS;
    else
        sbi_shut_down(status != 0);
    for (;;)
        wait_for_interrupt();
}

uint64_t board_date(void)
{
    if (!rtc)
        return clock_now();
    uint64_t low = rtc[RTC_LOW]; /* reading it latches the high half */
    return (uint64_t)rtc[RTC_HIGH] << 32 | low;
}
