#include "user/bin/sh/history.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { HISTORY_SIZE = 100 };

static char *history[HISTORY_SIZE]; /* line N is at N % HISTORY_SIZE */
static int history_count;

int history_first(void)
{
    return history_count > HISTORY_SIZE ? history_count - HISTORY_SIZE : 0;
}

int history_end(void)
{
    return history_count;
}

const char *history_line(int number)
{
    return history[number % HISTORY_SIZE];
}

void history_add(const char *text)
{
    bool repeats = history_count && !strcmp(text, history_line(history_count - 1));
    char *copy = repeats || !text[strspn(text, " ")] ? NULL : strdup(text);

    if (copy) {
        free(history[history_count % HISTORY_SIZE]);
        history[history_count++ % HISTORY_SIZE] = copy;
    }
}

void history_print(void)
{
    for (int number = history_first(); number < history_count; number++)
        printf("%4d  %s\n", number + 1, history_line(number));
}
