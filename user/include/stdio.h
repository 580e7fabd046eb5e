/* picolibc's <stdio.h>, and what POSIX adds to it. */
#pragma GCC system_header
#ifndef PAGELAB_STDIO_H
#define PAGELAB_STDIO_H

#include_next <stdio.h>
#include <sys/features.h>

#ifndef FILENAME_MAX
#define FILENAME_MAX 1024
#endif
#ifndef FOPEN_MAX
#define FOPEN_MAX 32
#endif

#if __POSIX_VISIBLE >= 200809
#include <sys/types.h>

ssize_t getdelim(char **line, size_t *size, int delimiter, FILE *stream);
ssize_t getline(char **line, size_t *size, FILE *stream);
int dprintf(int descriptor, const char *format, ...) __attribute__((format(printf, 2, 3)));
#endif

#endif
