/* What trap.S saves, and the functions on either side of it. The kernel runs with interrupts
 * masked, so every trap comes from user mode unless the kernel has a bug. */
#ifndef ARCH_TRAP_H
#define ARCH_TRAP_H

#include <stdint.h>

enum { REG_PC = 0, REG_SP = 2, REG_A0 = 10, REG_A1 = 11, REG_A7 = 17, REG_COUNT = 32 };

/* x1-x31 by number, with pc in the place of x0. It lies at the top of the kernel stack. */
struct registers {
    uint64_t x[REG_COUNT];
};

/* The registers that a function call preserves: ra, sp and s0-s11. */
struct context {
    uint64_t ra, sp, s[12];
};

/* Called by trap.S. The process resumes when trap_from_user() returns. */
void trap_from_user(struct registers *registers);
_Noreturn void trap_from_kernel(uint64_t frame_pointer, uint64_t return_address);

_Noreturn void trap_resume(struct registers *registers);
/* Saves the running context and continues another. */
void context_switch(struct context *save, const struct context *load);

#endif
