/* The commands that the shell carries out itself. */
#ifndef SH_BUILTINS_H
#define SH_BUILTINS_H

#include "user/bin/sh/parse.h"

struct builtin;

/* Null if `name` is not one. */
const struct builtin *builtin_find(const char *name);

/* Like any command, a builtin exits once it has answered --help, so that takes a child process. */
bool builtin_asks_for_help(const struct command *command);

/* Returns the exit status. */
int builtin_run(const struct builtin *builtin, const struct command *command);

#endif
