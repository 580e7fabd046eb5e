# Where every program begins. The kernel has set a0 = argc, a1 = argv and sp.

    .section .text.start, "ax"
    .globl _start
_start:
    .option push
    .option norelax             # or the linker would compute gp from gp
    la gp, __global_pointer$
    .option pop
    la tp, __thread_data        # errno is thread-local; the only thread uses the data in place
    tail __start_program
