#include "common/reader/reader.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "common/progress.h"
#include "common/reader/headings.h"
#include "common/reader/shapes.h"
#include "lib/util.h"

/* The limit is checked now and then, and once more at the end. */
static void check_limit(const struct reader *reader)
{
    if (refs_added(reader->builder) > reader->options.limit)
        cli_fail("%s has more than %zu references, which is the limit of this command",
                 reader->lines.stream->name, reader->options.limit);
}

static void count_reference(struct reader *reader)
{
    if (++reader->emitted % PROGRESS_STRIDE == 0) {
        check_limit(reader);
        progress_add(PROGRESS_STRIDE);
    }
}

void reader_emit_number(struct reader *reader, uint64_t number, enum access access)
{
    uint64_t size = reader->options.page_size;
    refs_add_number(reader->builder, size > 1 ? number / size : number, access == ACCESS_WRITE);
    count_reference(reader);
}

static _Noreturn void refuse_number(struct reader *reader, struct slice word)
{
    enum word_kind kind = word_kind(word);
    bool hex = reader->options.notation == NOTATION_HEX;
    const char *why;

    if (kind == WORD_PREFIXED || (hex && kind <= WORD_HEX))
        why = "does not fit in 64 bits";
    else if (kind == WORD_DECIMAL)
        why = "does not fit in 64 bits; if each digit is a page, add --digits";
    else if (word.start[0] == '-' && kind == WORD_ODD)
        why = "is negative, and so not a page number";
    else if (kind == WORD_ODD)
        why = "is not a whole number; if it is a page's name, add --input names";
    else if (kind == WORD_HEX)
        why = "stands among decimal numbers; if it is no slip, add --input hex or --input names";
    else if (reader->options.shape == SHAPE_CSV)
        why = "is not a number; if it is a page's name, add --input names";
    else
        why = "stands among numbers; end a label with a colon or put # before a remark, or else "
              "add --input names, or --column N for a table";
    lines_fail(&reader->lines, word, why);
}

static void emit_numeral(struct reader *reader, struct slice word, enum access access)
{
    bool prefixed = word.length > 2 && (word.start[1] | 0x20) == 'x';
    uint64_t number;
    if (!word_value(word, reader->options.notation == NOTATION_HEX, &number))
        refuse_number(reader, word);
    if (reader->guessed_notation && prefixed != reader->wants_prefix && number)
        lines_fail(&reader->lines, word,
                   "differs from other numbers, some with 0x and some without; add --input hex or "
                   "--input decimal for those without, or --column N for a table");
    reader_emit_number(reader, number, access);
}

static void emit_name(struct reader *reader, struct slice name, enum access access)
{
    if (name.length >= PAGE_NAME_SIZE)
        lines_fail(&reader->lines, name, "is longer than the 63 bytes that a page's name may have");
    for (size_t i = 0; i < name.length; i++) {
        char c = name.start[i];
        if (c == SLICE_DAMAGED || (c & 0x80 && reader->lines.stream->encoding_guessed))
            lines_fail(&reader->lines, name, NOT_UTF8);
        if ((unsigned char)c < ' ')
            lines_fail(&reader->lines, name, "has a control character in it");
    }
    if (reader->guessed_notation && (is_digit(name.start[0]) || word_kind(name) == WORD_ODD))
        lines_fail(&reader->lines, name,
                   "stands among names; if they are all pages, add --input names; else end a label "
                   "with a colon, put # before a remark, or add --column N for a table");
    refs_add_name(reader->builder, name.start, name.length, access == ACCESS_WRITE);
    count_reference(reader);
}

void reader_emit(struct reader *reader, struct slice word, enum access access)
{
    if (access == ACCESS_NONE)
        access = word_take_suffix(&word, reader->options.notation == NOTATION_HEX);
    if (!reader->builder) {
        census_count(&reader->census, word, access != ACCESS_NONE, reader->lines.number);
        reader->emitted++;
    } else if (reader->options.notation == NOTATION_NAMES) {
        emit_name(reader, word, access);
    } else {
        emit_numeral(reader, word, access);
    }
}

/* A marker of the LIRS traces, or the fence around a block of Markdown. */
static bool is_decoration(struct slice line)
{
    return (line.length == 1 && line.start[0] == '*') ||
           (slice_starts_with(line, "```") && !memchr(line.start, ' ', line.length));
}

/* A label may be a word and a colon, or a heading such as "page" on a line of its own. */
static struct slice take_label(struct reader *reader, struct slice line)
{
    enum heading heading = heading_of(line);
    if (heading_names_pages(heading) &&
        (reader->guessed_notation || reader->options.notation != NOTATION_NAMES)) {
        reader->says_addresses = heading == HEADING_ADDRESS;
        reader->says_pages = heading == HEADING_PAGE;
        return slice_after(line, line.length);
    }
    struct slice rest = words_after_label(line);
    if (rest.start != line.start)
        reader->label_line = reader->lines.number;
    return rest;
}

bool reader_next_line(struct reader *reader, struct slice *line)
{
    while (lines_next(&reader->lines, line)) {
        *line = slice_trim(slice_simplify(*line, reader->room));
        if (reader->lines.continued)
            return true;
        if (is_decoration(*line) || reader->lines.number == reader->title_line)
            continue;
        if (!reader->emitted)
            *line = take_label(reader, *line);
        if (line->length)
            return true;
    }
    return false;
}

enum token reader_next_token(struct reader *reader, struct words *words, struct slice *word)
{
    enum token token = words_next(words, word);
    if (token == TOKEN_COMMENT) {
        lines_skip_rest(&reader->lines);
        return TOKEN_END;
    }
    if (token == TOKEN_ELLIPSIS)
        lines_fail(&reader->lines, *word,
                   "leaves references out; write them all, or use --pattern");
    if (token == TOKEN_STRAY && word->start[0] == SLICE_DAMAGED)
        lines_fail(&reader->lines, *word, NOT_UTF8);
    if (token == TOKEN_STRAY) {
        word->length += words->rest.length;
        lines_fail(&reader->lines, *word,
                   "begins with something that is neither a page nor a separator; put # before a "
                   "remark");
    }
    return token;
}

static void refuse_binary(const struct lines *lines)
{
    size_t size = (size_t)(lines->end - lines->buffer), controls = 0;
    for (size_t i = 0; i < size; i++) {
        unsigned char c = (unsigned char)lines->buffer[i];
        controls += c < '\t' || (c > '\r' && c < '\x1a');
    }
    if (controls > 2 && controls > size / 20)
        cli_fail("%s is not plain text; unpack an archive, save a spreadsheet as CSV, and for the "
                 "guest put a compressed or UTF-16 file through 'pagelab convert'",
                 lines->stream->name);
}

static const struct {
    bool (*recognise)(struct reader *reader);
    void (*read)(struct reader *reader);
} shapes[] = {
    [SHAPE_LIST] = {list_recognise, list_read},
    [SHAPE_TRACE] = {trace_recognise, trace_read},
    [SHAPE_CSV] = {csv_recognise, csv_read},
    [SHAPE_LACKEY] = {lackey_recognise, lackey_read},
};

static void start_pass(struct reader *reader, bool sampling)
{
    lines_rewind(&reader->lines, sampling);
    reader->emitted = 0;
}

struct line_summary {
    size_t words, longest, numbers;
    bool has_digit;
};

/* Of the next line that has any words. */
static struct line_summary summarize_line(struct reader *reader, struct slice *line)
{
    struct line_summary summary = {0};
    while (!summary.words && reader_next_line(reader, line)) {
        struct words words = {.rest = *line};
        for (struct slice word; words_next(&words, &word) > TOKEN_COMMENT; summary.words++) {
            summary.longest = MAX(word.length, summary.longest);
            summary.has_digit |= word_has_digit(word) || word_is_number(word);
            summary.numbers += word_is_number(word);
        }
    }
    return summary;
}

/* A first line of prose above numbers is a title, unless it could be the header of a table. */
static uint64_t find_title(struct reader *reader)
{
    struct slice line;
    start_pass(reader, true);
    struct line_summary title = summarize_line(reader, &line);
    uint64_t number = reader->lines.number;
    if (title.has_digit || title.longest < 2 || reader->label_line == number ||
        reader->lines.mid_line)
        return 0;
    for (const char *delimiter = ",;|\t"; *delimiter; delimiter++) {
        if (memchr(line.start, *delimiter, line.length))
            return 0;
    }
    reader->emitted++;
    struct line_summary next = summarize_line(reader, &line);
    bool is_header = title.words > 1 && title.words == next.words;
    return next.numbers && next.numbers + 1 >= next.words && !is_header ? number : 0;
}

/* A shape that the user named still looks at the sample, to find its columns, say. */
static enum shape find_shape(struct reader *reader)
{
    enum shape given = reader->options.shape;
    for (enum shape shape = given ? given : SHAPE_LACKEY;; shape--) {
        start_pass(reader, true);
        if (shapes[shape].recognise(reader) || given)
            return shape;
    }
}

static void describe(const struct reader *reader, char *text, size_t size)
{
    const struct reader_options *options = &reader->options;
    const struct stream *stream = reader->lines.stream;
    bool hex = options->notation == NOTATION_HEX;
    char pages[64];

    if (options->notation == NOTATION_NAMES)
        snprintf(pages, sizeof pages, "page names");
    else if (options->page_size == 1)
        snprintf(pages, sizeof pages, "%spage numbers", hex ? "hexadecimal " : "");
    else
        snprintf(pages, sizeof pages, "%s addresses, %lu-byte pages",
                 hex ? "hexadecimal" : "decimal", options->page_size);

    const char *const parts[] = {
        pages,
        reader->detail,
        reader->title_line && options->shape <= SHAPE_TRACE ? "title skipped" : NULL,
        options->digits ? "a character each" : NULL,
        options->collapse ? "repeats collapsed" : NULL,
        stream->encoding,
        stream->packing};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        size_t used = strlen(text);
        if (parts[i] && parts[i][0])
            snprintf(text + used, size - used, "%s%s", i ? ", " : "", parts[i]);
    }
}

void reader_read(struct refs *refs, struct stream *stream, const struct reader_options *options)
{
    struct reader *reader = cli_alloc(1, sizeof *reader);
    reader->options = *options;
    reader->guessed_notation = !options->notation;
    reader->lines.cut_anywhere = options->digits;
    lines_open(&reader->lines, stream);
    refuse_binary(&reader->lines);

    if (options->notation != NOTATION_NAMES)
        reader->title_line = find_title(reader);
    enum shape shape = reader->options.shape = find_shape(reader);
    if (options->no_code && shape != SHAPE_LACKEY)
        cli_fail("--no-code is for lackey's traces, and %s is not one", stream->name);
    if (shape != SHAPE_LACKEY) {
        start_pass(reader, true);
        shapes[shape].read(reader);
        census_decide(reader);
    }

    reader->builder = refs_begin();
    if (options->collapse)
        refs_collapse_repeats(reader->builder);
    progress_begin("reading", 0);
    start_pass(reader, false);
    shapes[shape].read(reader);
    check_limit(reader);
    if (!reader->emitted)
        cli_fail("%s has no references%s", stream->name,
                 shape == SHAPE_LACKEY ? "; give valgrind --tool=lackey --trace-mem=yes" : "");
    refs_finish(reader->builder, refs);
    progress_end();

    describe(reader, refs->how_read, sizeof refs->how_read);
    free(reader->csv);
    free(reader);
}
