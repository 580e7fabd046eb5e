/* Supervisor registers and fences, from the RISC-V privileged specification. */
#ifndef ARCH_RISCV_H
#define ARCH_RISCV_H

#include <stdint.h>

#define csr_read(name)                                                                             \
    __extension__({                                                                                \
        uint64_t csr_value;                                                                        \
        __asm__ volatile("csrr %0, " #name : "=r"(csr_value));                                     \
        csr_value;                                                                                 \
    })
#define csr_write(name, value) __asm__ volatile("csrw " #name ", %0" ::"r"(value) : "memory")

/* Bits of sie and sip. */
#define INTERRUPT_TIMER    (1UL << 5)
#define INTERRUPT_EXTERNAL (1UL << 9)

/* In scounteren: user mode may read the cycle, time and instret counters. */
#define COUNTERS_BASIC 7UL

#define CAUSE_IS_INTERRUPT (1UL << 63)

enum trap_cause {
    CAUSE_FETCH_MISALIGNED = 0,
    CAUSE_FETCH_ACCESS = 1,
    CAUSE_ILLEGAL_INSTRUCTION = 2,
    CAUSE_BREAKPOINT = 3,
    CAUSE_LOAD_MISALIGNED = 4,
    CAUSE_LOAD_ACCESS = 5,
    CAUSE_STORE_MISALIGNED = 6,
    CAUSE_STORE_ACCESS = 7,
    CAUSE_SYSTEM_CALL = 8,
    CAUSE_FETCH_PAGE_FAULT = 12,
    CAUSE_LOAD_PAGE_FAULT = 13,
    CAUSE_STORE_PAGE_FAULT = 15
};

/* Returns when an interrupt enabled in sie is pending, even though sstatus masks it. */
static inline void wait_for_interrupt(void)
{
    __asm__ volatile("wfi" ::: "memory");
}

/* Orders all earlier accesses, to memory and to devices, before all later ones. */
static inline void fence_all(void)
{
    __asm__ volatile("fence iorw, iorw" ::: "memory");
}

/* Instruction fetch is not coherent with stores or with a disk's writes until this. */
static inline void fence_instructions(void)
{
    __asm__ volatile("fence.i" ::: "memory");
}

#endif
