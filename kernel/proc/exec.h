/* Replacing the current process's program. */
#ifndef PROC_EXEC_H
#define PROC_EXEC_H

#include <stddef.h>
#include <stdint.h>

struct arguments {
    const char *strings; /* one after another, each with its NUL */
    size_t size, count;
};

/* Returns 0 with the user registers set to start the program; or a negated errno, and then the
 * process is as it was. Nothing of the program is read but its headers. */
int exec_program(const char *path, const struct arguments *arguments);
/* The same, with the arguments from an argv in user memory. */
int exec_with_argv(const char *path, uint64_t argv);

#endif
