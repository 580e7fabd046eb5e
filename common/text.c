#include "common/text.h"

#include <stdio.h>

#include "common/cli.h"

void text_add_list(struct text *text, const char *format, va_list arguments)
{
    char nothing[1];
    va_list copy;
    va_copy(copy, arguments);
    size_t length = (size_t)vsnprintf(nothing, sizeof nothing, format, copy);
    va_end(copy);

    if (text->length + length >= text->capacity) {
        text->capacity = 2 * text->length + length + 1;
        text->bytes = cli_realloc(text->bytes, text->capacity, 1);
    }
    vsnprintf(text->bytes + text->length, length + 1, format, arguments);
    text->length += length;
}

void text_add(struct text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_add_list(text, format, arguments);
    va_end(arguments);
}

char *text_format(const char *format, ...)
{
    struct text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&text, format, arguments);
    va_end(arguments);
    return text.bytes;
}
