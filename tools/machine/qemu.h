/* The QEMU process. There is at most one at a time, and it dies when pagelab does.
 * scripts/qemu starts the same machine for `make qemu`, which must work without a host compiler. */
#ifndef TOOLS_MACHINE_QEMU_H
#define TOOLS_MACHINE_QEMU_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

struct qemu_disk {
    const char *serial; /* the kernel's name for it, and the drive's id for QEMUFLAGS */
    FILE *file;         /* or null, to leave it out */
    bool writable;
};

struct qemu_machine {
    uint64_t memory;
    const char *boot_arguments;
    const struct qemu_disk *disks; /* ended by {0} */
};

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
