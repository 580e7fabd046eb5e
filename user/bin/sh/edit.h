/* The line editor. */
#ifndef SH_EDIT_H
#define SH_EDIT_H

/* Prompts, and returns the line (empty after Ctrl-C), or null at the end of input. The line lasts
 * until the next call. */
const char *edit_line(const char *prompt);

#endif
