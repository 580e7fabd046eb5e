/* The serial line: a 16550 UART, and on top of it the batch protocol of abi.h. */
#ifndef DEV_SERIAL_H
#define DEV_SERIAL_H

#include "abi.h"
#include "arch/fdt.h"

/* Sends BOOT_MARK. */
void serial_init(const struct device *uart, bool batch);
/* From now on, each byte that arrives goes to `receive`. */
void serial_listen(void (*receive)(char byte));
bool serial_is_batch(void);

/* `stream` is SERIAL_STDOUT or SERIAL_STDERR. Only a batch boot tells them apart. */
void serial_write(enum serial_code stream, const char *text, size_t length);
/* A message of the kernel's, on a line of its own. */
void serial_write_line(const char *text, size_t length);
void serial_ask_for_input(void);
void serial_announce_exit(int status);

#endif
