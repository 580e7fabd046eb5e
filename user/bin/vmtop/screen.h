/* A screenful of text, drawn from the top. What does not fit is cut off, and only the rows that
 * have changed are sent: the serial line is slow. */
#ifndef VMTOP_SCREEN_H
#define VMTOP_SCREEN_H

#include <stdbool.h>

enum style {
    STYLE_PLAIN = 0,
    STYLE_COLORS = 7, /* 1 to 6 are the terminal's colours */
    STYLE_BOLD = 8,
    STYLE_REVERSE = 16
};

extern int screen_rows, screen_columns;

/* If `live`, takes over the terminal until exit. If not, rows are printed as plain lines. */
void screen_open(bool live);

void screen_print(int style, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Fills the rest of the row with spaces in this style, and moves to the next. */
void screen_end_row(int style);
int screen_rows_left(void);
/* Moves to the last row, blanking those on the way. Ending that row ends the screen. */
void screen_skip_to_last_row(void);

#endif
