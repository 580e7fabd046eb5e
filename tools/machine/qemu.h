/* The QEMU process. There is at most one at a time, and it dies when pagelab does. */
#ifndef TOOLS_MACHINE_QEMU_H
#define TOOLS_MACHINE_QEMU_H

#include "tools/machine/qemu_command.h"

/* The two ends of the serial line. */
struct qemu_serial {
    int to_guest, from_guest;
};

/* Returns when the kernel has printed BOOT_MARK. Exits with one line if it never does. */
struct qemu_serial qemu_start(const struct qemu_machine *machine);

/* After the serial line has closed: returns the status with which the guest powered off, or exits
 * with one line if QEMU itself failed. */
int qemu_wait(void);

/* Ends QEMU at once, if it is running. Safe in a signal handler. */
void qemu_kill(void);

#endif
