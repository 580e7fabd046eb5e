/* Names the functions on the kernel's stack. */
#ifndef ARCH_BACKTRACE_H
#define ARCH_BACKTRACE_H

void backtrace_print(void);

#endif
