/* Bulk output to the host, on the disk whose format abi.h gives. Each call may sleep. */
#ifndef DEV_OUTBOX_H
#define DEV_OUTBOX_H

#include <stdbool.h>
#include <stddef.h>

#include "abi.h"

void outbox_init(void);
bool outbox_exists(void);
/* Nothing is ever dropped: if the disk fills or fails, the machine stops and says so. */
void outbox_write(enum outbox_stream stream, const void *data, size_t size);
void outbox_flush(void);

#endif
