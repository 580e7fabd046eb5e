/* The platform-level interrupt controller, which routes devices' interrupts to a hart. */
#ifndef DEV_PLIC_H
#define DEV_PLIC_H

#include <stdint.h>

void plic_init(uint64_t base, uint64_t hart);
void plic_attach(uint32_t interrupt, void (*handler)(void *device), void *device);
/* Runs the handler of the most urgent pending interrupt. */
void plic_serve(void);

#endif
