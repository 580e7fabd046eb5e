#include "common/source.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "common/pattern.h"

static const char *string, *pattern_spec;

const struct cli_option source_options[] = {
    {"refs", 'r', "STRING", "the reference string: \"7 0 1w 2\"", .text = &string},
    {"pattern", 0, "SPEC", "a seeded pattern in place of a string", .text = &pattern_spec},
    {0},
};

static int next_char(FILE *file)
{
    return file ? getc(file) : *string ? *string++ : EOF;
}

static void read_plain(struct refs_builder *builder, FILE *file)
{
    for (int c = next_char(file); c != EOF;) {
        if (c == '#') {
            while (c != EOF && c != '\n')
                c = next_char(file);
        } else if (isdigit(c)) {
            uint64_t page = 0;
            for (; isdigit(c); c = next_char(file))
                page = page * 10 + (uint64_t)(c - '0');
            refs_add_number(builder, page, c == 'w');
            if (c == 'w')
                c = next_char(file);
        } else if (isspace(c) || c == ',') {
            c = next_char(file);
        } else {
            cli_fail("'%c' is not part of a page number", c);
        }
    }
}

void source_read(struct refs *refs, int operand_count, char **operands, size_t limit)
{
    struct refs_builder *builder = refs_begin();
    if (operand_count + !!string + !!pattern_spec != 1)
        cli_fail("give one of -r STRING, --pattern SPEC, FILE or -");
    if (pattern_spec) {
        struct pattern *pattern = pattern_create(pattern_spec, 0, 0);
        for (uint64_t i = 0; i < pattern_length(pattern) && i <= limit; i++) {
            bool write;
            uint64_t page = pattern_next(pattern, &write);
            refs_add_number(builder, page, write);
        }
        pattern_destroy(pattern);
    } else if (string) {
        read_plain(builder, NULL);
    } else {
        FILE *file = strcmp(operands[0], "-") ? fopen(operands[0], "r") : stdin;
        if (!file)
            cli_fail("cannot read %s: %s", operands[0], strerror(errno));
        read_plain(builder, file);
    }
    refs_finish(builder, refs);
    if (refs->count == 0 || refs->count > limit)
        cli_fail("there must be from 1 to %zu references", limit);
    strcpy(refs->how_read, "page numbers");
}
