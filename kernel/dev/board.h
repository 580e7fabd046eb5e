/* The virt board's two small devices: the finisher that ends QEMU, and the real-time clock. */
#ifndef DEV_BOARD_H
#define DEV_BOARD_H

#include "arch/fdt.h"

void board_init(const struct platform *platform);
_Noreturn void board_power_off(int status);
/* Nanoseconds since 1970. */
uint64_t board_date(void);

#endif
