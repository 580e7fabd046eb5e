/* strtod() for hexadecimal numbers. picolibc 1.8 counts a digit after their point as one bit, not
 * four, and takes "0x" and "00x2" for numbers. The linker sends every call here; the rest go on to
 * it. */
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "lib/util.h"

#define EXPONENT_MAX 1000000000L /* far beyond a double's, and within an int's */

double __real_strtod(const char *text, char **end);
double __wrap_strtod(const char *text, char **end);

/* Reads "p-12", if that comes next. */
static long read_exponent(const char **text)
{
    const char *at = *text + 1;
    char *end;

    if (tolower((unsigned char)**text) != 'p' ||
        !isdigit((unsigned char)at[*at == '+' || *at == '-']))
        return 0;
    long exponent = strtol(at, &end, 10);
    *text = end;
    return MAX(-EXPONENT_MAX, MIN(exponent, EXPONENT_MAX));
}

static double read_hexadecimal(const char **text)
{
    uint64_t bits = 0;
    long exponent = 0;

    for (bool after_point = false;; ++*text) {
        int c = tolower((unsigned char)**text);
        if (c == '.' && !after_point) {
            after_point = true;
            continue;
        }
        if (!isxdigit(c))
            break;
        unsigned digit = (unsigned)(isdigit(c) ? c - '0' : c - 'a' + 10);
        if (bits >> 60) {
            bits |= digit != 0; /* a digit that does not fit can still break a tie in rounding */
            exponent += after_point ? 0 : 4;
        } else {
            bits = bits << 4 | digit;
            exponent -= after_point ? 4 : 0;
        }
    }
    double value = ldexp((double)bits, (int)(exponent + read_exponent(text)));
    if (isinf(value) || (bits && value == 0))
        errno = ERANGE;
    return value;
}

double __wrap_strtod(const char *text, char **end)
{
    const char *at = text;
    double value = 0;

    while (isspace((unsigned char)*at))
        at++;
    bool negative = *at == '-';
    at += negative || *at == '+';
    size_t zeros = strspn(at, "0");
    if (zeros == 0 || tolower((unsigned char)at[zeros]) != 'x')
        return __real_strtod(text, end);

    if (zeros == 1 && isxdigit((unsigned char)at[2 + (at[2] == '.')])) {
        at += 2;
        value = read_hexadecimal(&at);
    } else {
        at += zeros; /* they are all of the number */
    }
    if (end)
        *end = (char *)at;
    return negative ? -value : value;
}
