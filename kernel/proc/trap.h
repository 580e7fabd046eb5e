/* Traps from user mode, and the way back. */
#ifndef PROC_TRAP_H
#define PROC_TRAP_H

/* A new process's first step into user mode. */
_Noreturn void trap_enter_user(void);

#endif
