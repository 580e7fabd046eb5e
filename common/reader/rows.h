/* The rows of a CSV file, or of a table whose columns are set apart by spaces. */
#ifndef READER_ROWS_H
#define READER_ROWS_H

#include "common/reader/lines.h"

#define ROW_CELLS_MAX 256

struct row {
    struct slice cells[ROW_CELLS_MAX]; /* unquoted, simplified and trimmed */
    int count;                         /* without the empty cells at the end */
    bool unfinished;                   /* too wide, or a quotation was never closed */
    char room[LINES_BUFFER_SIZE];
};

/* Takes the next row that is not empty, a comment or a rule. A delimiter of " " is any run of
 * spaces and tabs. */
bool row_next(struct row *row, struct lines *lines, const char *delimiter);

/* Empty beyond the end of the row. */
struct slice row_cell(const struct row *row, int column);

#endif
