/* The processes that the shell has started. A job is one pipeline. It has a process group of its
 * own, so that Ctrl-C and kill reach everything that it forks; only a script's foreground jobs stay
 * in the script's group. */
#ifndef SH_JOBS_H
#define SH_JOBS_H

#include "user/bin/sh/parse.h"

/* True if a person is typing the commands. */
extern bool interactive;

/* Set when Ctrl-C ends a job or a wait, so that the rest of the line is dropped. */
extern bool interrupted;

/* Starts the pipeline and, unless its joint is &, waits for it. Returns its exit status. */
int jobs_start(const struct pipeline *pipeline);

/* Forgets the jobs that have ended, with a line for each if the shell is interactive. */
void jobs_collect(void);
void jobs_print(void);

/* Waits for a job, named by "%N" or a pid, or for all if `name` is null. Returns its status. */
int jobs_wait(const char *name);

/* The group of job N, or of the newest job for "" or "%"; 0 if there is none. */
int jobs_group(const char *number);

#endif
