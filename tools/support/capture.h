/* Output that goes to memory. */
#ifndef TOOLS_SUPPORT_CAPTURE_H
#define TOOLS_SUPPORT_CAPTURE_H

#include <stdio.h>

struct capture {
    FILE *file;
    char *bytes; /* after capture_end(): ended by a NUL, and the caller's to free */
    size_t size;
};

FILE *capture_begin(struct capture *capture);
/* Returns `bytes`. */
char *capture_end(struct capture *capture);

#endif
