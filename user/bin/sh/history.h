/* The lines typed so far, numbered from 0. Only the latest are kept. */
#ifndef SH_HISTORY_H
#define SH_HISTORY_H

/* Leaves out a blank line, and a repeat of the last. */
void history_add(const char *text);

/* The lines that are kept run from the first up to, but not including, the end. */
int history_first(void);
int history_end(void);
const char *history_line(int number);

void history_print(void);

#endif
