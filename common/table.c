#include "common/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "common/escape.h"
#include "common/terminal.h"
#include "common/text.h"

enum {
    MORE_DECIMALS = 6, /* for programs */
    GAP = 2            /* between columns on a terminal, where there is room */
};

/* A cell is blank while it is all zeros. */
struct cell {
    char *shown; /* to people */
    char *datum; /* to programs: a number, true or false; null for a text, which is `shown` */
    void (*print)(FILE *out, const void *data);
    const void *data;
};

struct column {
    char *key, *heading;
    bool is_text, is_json;
    int width; /* on a terminal */
    struct cell *cells;
};

struct table {
    struct column *columns;
    int column_count;
    size_t rows, row_capacity;
    size_t rows_printed;
    int gap;
};

/* ---- Filling ---- */

struct table *table_create(void)
{
    return cli_alloc(1, sizeof(struct table));
}

static void forget_rows(struct table *table)
{
    for (int i = 0; i < table->column_count; i++) {
        for (size_t row = 0; row < table->rows; row++) {
            free(table->columns[i].cells[row].shown);
            free(table->columns[i].cells[row].datum);
        }
    }
    table->rows = 0;
}

void table_destroy(struct table *table)
{
    forget_rows(table);
    for (int i = 0; i < table->column_count; i++) {
        free(table->columns[i].key);
        free(table->columns[i].heading);
        free(table->columns[i].cells);
    }
    free(table->columns);
    free(table);
}

void table_row(struct table *table)
{
    bool is_full = table->rows == table->row_capacity;
    if (is_full)
        table->row_capacity = 2 * table->rows + 1;
    for (int i = 0; i < table->column_count; i++) {
        struct column *column = &table->columns[i];
        if (is_full)
            column->cells = cli_realloc(column->cells, table->row_capacity, sizeof(struct cell));
        column->cells[table->rows] = (struct cell){0};
    }
    table->rows++;
}

static bool same_name(const char *a, const char *b)
{
    return a && b ? !strcmp(a, b) : a == b;
}

/* Puts the cell in the last row, and returns its column. */
static struct column *put(struct table *table, const char *key, const char *heading,
                          struct cell cell)
{
    int i = 0;
    while (i < table->column_count && !(same_name(table->columns[i].key, key) &&
                                        same_name(table->columns[i].heading, heading)))
        i++;
    if (i == table->column_count) {
        table->columns = cli_realloc(table->columns, (size_t)i + 1, sizeof(struct column));
        table->columns[table->column_count++] =
            (struct column){.key = key ? text_format("%s", key) : NULL,
                            .heading = heading ? text_format("%s", heading) : NULL,
                            .cells = cli_alloc(table->row_capacity, sizeof cell)};
    }
    table->columns[i].cells[table->rows - 1] = cell;
    return &table->columns[i];
}

void table_text(struct table *table, const char *key, const char *heading, const char *text)
{
    put(table, key, heading, (struct cell){.shown = text_format("%s", text)})->is_text = true;
}

void table_count(struct table *table, const char *key, const char *heading, uint64_t count)
{
    put(table, key, heading,
        (struct cell){.shown = text_format("%lu", count), .datum = text_format("%lu", count)});
}

static struct cell real_cell(double value, int decimals, double scale, const char *unit)
{
    if (!isfinite(value))
        return (struct cell){0};
    char *datum = text_format("%.*f", decimals + MORE_DECIMALS, value);
    char *end = datum + strlen(datum);
    while (end[-1] == '0')
        end--;
    end[end[-1] == '.' ? -1 : 0] = '\0';
    return (struct cell){.shown = text_format("%.*f%s", decimals, value * scale, unit),
                         .datum = datum};
}

void table_real(struct table *table, const char *key, const char *heading, double value,
                int decimals)
{
    put(table, key, heading, real_cell(value, decimals, 1, ""));
}

void table_share(struct table *table, const char *key, const char *heading, double share)
{
    int decimals = 1;
    for (double least = 0.01; share > 0 && share < least && decimals < 4; least /= 10)
        decimals++;
    put(table, key, heading, real_cell(share, decimals, 100, "%"));
}

void table_flag(struct table *table, const char *key, const char *heading, bool flag)
{
    struct cell cell = {.shown = flag ? text_format("yes") : NULL,
                        .datum = text_format("%s", flag ? "true" : "false")};
    put(table, key, heading, cell)->is_text = true;
}

void table_json(struct table *table, const char *key, void (*print)(FILE *out, const void *data),
                const void *data)
{
    put(table, key, NULL, (struct cell){.print = print, .data = data})->is_json = true;
}

/* ---- Printing ---- */

static struct column *column_from(const struct table *table, enum format format,
                                  struct column *column)
{
    for (; column < table->columns + table->column_count; column++) {
        if (format_is_for_people(format)
                ? column->heading != NULL
                : column->key && (format == FORMAT_JSON || !column->is_json))
            return column;
    }
    return NULL;
}

/* Visits the columns that the format shows. */
#define for_each_column(table, format, column)                                                     \
    for (struct column *column = column_from(table, format, (table)->columns); column;             \
         (column) = column_from(table, format, (column) + 1))

static int larger(int a, int b)
{
    return a > b ? a : b;
}

/* Where to break a heading in two: after the space or hyphen nearest its middle, or else at 0. */
static int fold_point(const char *heading)
{
    int length = (int)strlen(heading), best = 0;
    for (int at = 1; at < length; at++) {
        if (strchr(" -", heading[at - 1]) && abs(2 * at - length) < abs(2 * best - length))
            best = at;
    }
    return best;
}

/* Line 0 or 1 of a heading, which is all on line 1 if it fits its column. The caller frees it. */
static char *heading_line(const struct column *column, int line)
{
    const char *heading = column->heading;
    int fold = escape_width(heading) > column->width ? fold_point(heading) : 0;
    if (line == 1)
        return text_format("%s", heading + fold);
    return text_format("%.*s", fold - (fold && heading[fold - 1] == ' '), heading);
}

static void widen_for_cells(struct table *table)
{
    for_each_column (table, FORMAT_TABLE, column) {
        for (size_t row = 0; row < table->rows; row++) {
            if (column->cells[row].shown)
                column->width = larger(column->width, escape_width(column->cells[row].shown));
        }
    }
}

/* Makes room for the headings: on one line if the terminal allows, or else on two, and failing
 * that with the columns closer. Returns the number of lines. */
static int widen_for_headings(struct table *table)
{
    int limit = terminal_columns() + GAP, unfolded = 0, folded = 0;
    for_each_column (table, FORMAT_TABLE, column)
        unfolded += larger(column->width, escape_width(column->heading)) + GAP;

    for_each_column (table, FORMAT_TABLE, column) {
        if (unfolded <= limit)
            column->width = larger(column->width, escape_width(column->heading));
        char *upper = heading_line(column, 0), *lower = heading_line(column, 1);
        column->width = larger(column->width, larger(escape_width(upper), escape_width(lower)));
        folded += column->width + GAP;
        free(upper);
        free(lower);
    }
    table->gap = folded <= limit ? GAP : 1;
    return folded < unfolded ? 2 : 1;
}

/* `owed` counts the spaces that come before the next text, so that no line ends in any. */
static void print_aligned(FILE *out, const struct table *table, const struct column *column,
                          const char *text, int *owed)
{
    int slack = column->width - escape_width(text);
    *owed += column->is_text ? 0 : slack;
    if (*text) {
        fprintf(out, "%*s", *owed, "");
        escape_print(out, ESCAPE_TERMINAL, text);
        *owed = 0;
    }
    *owed += table->gap + (column->is_text ? slack : 0);
}

static void print_terminal_heading(FILE *out, struct table *table)
{
    for (int line = 2 - widen_for_headings(table); line < 2; line++) {
        int owed = 0;
        for_each_column (table, FORMAT_TABLE, column) {
            char *text = heading_line(column, line);
            print_aligned(out, table, column, text, &owed);
            free(text);
        }
        fputc('\n', out);
    }
}

static const struct punctuation {
    const char *before_row, *between_cells, *after_row;
} punctuation[] = {
    [FORMAT_TABLE] = {"", "", "\n"},         [FORMAT_CSV] = {"", ",", "\n"},
    [FORMAT_JSON] = {"  {", ", ", "}"},      [FORMAT_MARKDOWN] = {"| ", " | ", " |\n"},
    [FORMAT_LATEX] = {"", " & ", " \\\\\n"},
};

static void print_heading(FILE *out, struct table *table, enum format format)
{
    if (format == FORMAT_LATEX) {
        fputs("\\noindent\\begin{tabular}{", out);
        for_each_column (table, format, column)
            fputc(column->is_text ? 'l' : 'r', out);
        fputs("}\n\\hline\n", out);
    }
    const char *separator = punctuation[format].before_row;
    for_each_column (table, format, column) {
        fputs(separator, out);
        separator = punctuation[format].between_cells;
        format_text(out, format, format == FORMAT_CSV ? column->key : column->heading);
    }
    fputs(punctuation[format].after_row, out);
    if (format == FORMAT_MARKDOWN) {
        for_each_column (table, format, column)
            fputs(column->is_text ? "|:--" : "|--:", out);
        fputs("|\n", out);
    }
    if (format == FORMAT_LATEX)
        fputs("\\hline\n", out);
}

static void print_cell(FILE *out, enum format format, const struct cell *cell)
{
    if (cell->print)
        cell->print(out, cell->data);
    else if (cell->datum && !format_is_for_people(format))
        fputs(cell->datum, out);
    else if (cell->shown)
        format_text(out, format, cell->shown);
    else if (format == FORMAT_JSON)
        fputs("null", out);
}

static void print_row(FILE *out, const struct table *table, enum format format, size_t row)
{
    const char *separator = punctuation[format].before_row;
    int owed = 0;

    if (format == FORMAT_JSON)
        fputs(table->rows_printed ? ",\n" : "\n", out);
    for_each_column (table, format, column) {
        const struct cell *cell = &column->cells[row];
        fputs(separator, out);
        separator = punctuation[format].between_cells;
        if (format == FORMAT_JSON) {
            format_text(out, format, column->key);
            fputs(": ", out);
        }
        if (format == FORMAT_TABLE)
            print_aligned(out, table, column, cell->shown ? cell->shown : "", &owed);
        else
            print_cell(out, format, cell);
    }
    fputs(punctuation[format].after_row, out);
}

static void print_rows(struct table *table, enum format format, FILE *out)
{
    if (!table->rows)
        return;
    if (format == FORMAT_TABLE)
        widen_for_cells(table);
    if (!table->rows_printed && format == FORMAT_TABLE)
        print_terminal_heading(out, table);
    else if (!table->rows_printed && format == FORMAT_JSON)
        fputc('[', out);
    else if (!table->rows_printed)
        print_heading(out, table, format);
    for (size_t row = 0; row < table->rows; row++, table->rows_printed++)
        print_row(out, table, format, row);
}

void table_flush(struct table *table, enum format format, FILE *out)
{
    print_rows(table, format, out);
    forget_rows(table);
    fflush(out);
}

void table_print(struct table *table, enum format format, FILE *out)
{
    print_rows(table, format, out);
    if (format == FORMAT_JSON)
        fputs(table->rows_printed ? "\n]\n" : "[]\n", out);
    if (format == FORMAT_MARKDOWN && table->rows_printed)
        fputc('\n', out);
    if (format == FORMAT_LATEX && table->rows_printed)
        fputs("\\hline\n\\end{tabular}\\medskip\n\n", out);
    table->rows_printed = 0;
}
