/* Files that the user asks for. Each function fails with one line that names the file. */
#ifndef TOOLS_SUPPORT_OUTPUT_H
#define TOOLS_SUPPORT_OUTPUT_H

#include <stdbool.h>
#include <stdio.h>

/* `ending` is like ".svg", and matches in either case. */
bool path_has_ending(const char *path, const char *ending);

/* Checks that the file could be written, and leaves it as it is. Call it before long work. */
void output_check(const char *path);
/* Checks that writing `path`, unless it is null, would not destroy the file `input`. */
void output_check_apart(const char *path, const char *input);

/* An ordinary file keeps its old contents until output_close() has all of the new. */
FILE *output_open(const char *path);
void output_close(FILE *file, const char *path);

/* Writes out what is buffered for a standard stream. */
void output_flush(FILE *stream);

#endif
