#include "tools/lecture/lookup.h"

#include <stdlib.h>
#include <string.h>

#include "common/text.h"

static size_t word_length(const char *text)
{
    return strcspn(text, " \n");
}

static const char *skip_spaces(const char *text)
{
    return text + strspn(text, " ");
}

/* If `text` begins with these words, however they are spaced, returns the end of the last. */
static const char *after_words(const char *text, const char *words)
{
    for (words = skip_spaces(words); *words; words = skip_spaces(words)) {
        size_t length = word_length(words);
        text = skip_spaces(text);
        if (word_length(text) != length || strncmp(text, words, length) != 0)
            return NULL;
        text += length;
        words += length;
    }
    return text;
}

static const char *next_line(const char *line)
{
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

/* Finds the words in a line, and returns their end; `start` gets their beginning. */
static const char *find_words(const char *line, const char *words, const char **start)
{
    for (*start = skip_spaces(line); word_length(*start);
         *start = skip_spaces(*start + word_length(*start))) {
        const char *end = after_words(*start, words);
        if (end)
            return end;
    }
    return NULL;
}

/* Numbers end where their heading ends, and texts begin where it begins. */
static char *cell_under(const char *row, const char *headings, const char *column)
{
    const char *start, *end = find_words(headings, column, &start);
    for (const char *cell = skip_spaces(row); end && word_length(cell);) {
        size_t length = word_length(cell);
        if (cell + length - row == end - headings || cell - row == start - headings)
            return text_format("%.*s", (int)length, cell);
        cell = skip_spaces(cell + length);
    }
    return NULL;
}

static char *find_cell(const char *output, const char *row_words, const char *column)
{
    const char *headings = NULL, *start;
    for (const char *line = output; *line; line = next_line(line)) {
        char *cell =
            headings && after_words(line, row_words) ? cell_under(line, headings, column) : NULL;
        if (cell)
            return cell;
        if (*line == '\n')
            headings = NULL;
        else if (find_words(line, column, &start))
            headings = line;
    }
    return NULL;
}

static char *find_following(const char *output, const char *words)
{
    for (const char *line = output, *start; *line; line = next_line(line)) {
        const char *end = find_words(line, words, &start);
        const char *word = end ? skip_spaces(end) : "";
        size_t length = word_length(word);
        while (length && strchr(".,;:", word[length - 1]))
            length--;
        if (length)
            return text_format("%.*s", (int)length, word);
    }
    return NULL;
}

char *lookup_figure(const char *output, const char *place)
{
    const char *slash = strstr(place, " / ");
    if (!slash)
        return find_following(output, place);
    char *row_words = text_format("%.*s", (int)(slash - place), place);
    char *cell = find_cell(output, row_words, slash + strlen(" / "));
    free(row_words);
    return cell;
}
