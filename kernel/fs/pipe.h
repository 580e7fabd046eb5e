/* Pipes. Each holds a page, and a write of up to that much is never split. */
#ifndef FS_PIPE_H
#define FS_PIPE_H

#include "fs/file.h"

/* Returns 0 with the reading end in ends[0] and the writing end in ends[1], or a negated errno. */
int pipe_create(struct file *ends[2]);

#endif
