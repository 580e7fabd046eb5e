/* What the workloads share. Each is plain C that also builds on Linux (cc -O2 sort.c), does the
 * same on every run, and checks its own answer. */
#ifndef WORKLOAD_H
#define WORKLOAD_H

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../../kernel/lib/random.h"

enum { WORKLOAD_PAGE = 4096, WORKLOAD_SIZES = 2 };

/* Holds the defaults, and then what the command line says: a method, and sizes in their order. */
struct workload {
    const char *name;
    const char *usage;
    const char *methods[4]; /* ended by a null; the first is the default */
    int method;
    long sizes[WORKLOAD_SIZES]; /* 0 for one that the workload does not take */
    long size_max;
    const char *file; /* null if it reads none */
};

static inline void workload_parse(struct workload *workload, int argc, char **argv)
{
    for (int i = 1, sizes_given = 0; i < argc; i++) {
        const char *word = argv[i];
        char *end;
        long number = strtol(word, &end, 10);
        bool is_number = end != word && !*end;
        int method = 0;

        while (workload->methods[method] && strcmp(word, workload->methods[method]) != 0)
            method++;
        if (!strcmp(word, "--help") || !strcmp(word, "-h")) {
            printf("usage: %s %s", workload->name, workload->usage);
            exit(0);
        } else if (workload->methods[method]) {
            workload->method = method;
        } else if (is_number && (number < 1 || number > workload->size_max)) {
            fprintf(stderr, "%s: a size must be from 1 to %ld, not %s\n", workload->name,
                    workload->size_max, word);
            exit(2);
        } else if (is_number && sizes_given < WORKLOAD_SIZES && workload->sizes[sizes_given]) {
            workload->sizes[sizes_given++] = number;
        } else if (!is_number && workload->file && word[0] != '-') {
            workload->file = word;
        } else {
            fprintf(stderr, "%s: unexpected argument '%s'; see --help\n", workload->name, word);
            exit(2);
        }
    }
}

/* An array that starts on a page, so that its pages are the same on every machine. */
static inline void *workload_array(long count, size_t size)
{
    size_t pages = ((size_t)count * size + WORKLOAD_PAGE - 1) / WORKLOAD_PAGE;
    void *array = aligned_alloc(WORKLOAD_PAGE, pages * WORKLOAD_PAGE);
    if (!array) {
        fputs("out of memory\n", stderr);
        exit(1);
    }
    return array;
}

/* Prints the verdict, and returns the exit status. */
static inline int workload_finish(const struct workload *workload, bool right, uint64_t checksum)
{
    const char *method = workload->methods[workload->method];
    printf("%s%s%s %ld: %s, checksum %016" PRIx64 "\n", workload->name, method ? " " : "",
           method ? method : "", workload->sizes[0], right ? "ok" : "WRONG", checksum);
    return !right;
}

#endif
