/* The keyboard, a key at a time. */
#ifndef SUPPORT_KEYS_H
#define SUPPORT_KEYS_H

#include <stdbool.h>

#include "lib/util.h"

/* A key is one of these, or a byte. Enter is always '\n'. */
enum key {
    KEY_END_OF_INPUT = -1,
    KEY_ESCAPE = 0x1b,
    KEY_BACKSPACE = 0x7f,
    KEY_UP = 0x100,
    KEY_DOWN,
    KEY_RIGHT,
    KEY_LEFT,
    KEY_HOME,
    KEY_END,
    KEY_DELETE,
    KEY_UNKNOWN
};

/* Between these two the console neither echoes nor edits, and Ctrl-C is a key like any other. */
void keys_begin(void);
void keys_end(void);

/* Waits for a key. */
int keys_read(void);
/* True as soon as there is a key to read, or false when the time is up. */
bool keys_ready(int milliseconds);
/* True if Ctrl-C is pressed within that time. Other keys are kept for keys_read(). */
bool keys_await_interrupt(int milliseconds);

#endif
