/* Counts the kinds of word that stand for pages in the sample, to decide on their notation. */
#ifndef READER_CENSUS_H
#define READER_CENSUS_H

#include "common/reader/reader.h"
#include "common/reader/simplify.h"

enum trait {
    TRAIT_ANY,
    TRAIT_DECIMAL,  /* 17 */
    TRAIT_PADDED,   /* 00001000 */
    TRAIT_PREFIXED, /* 0x1000 */
    TRAIT_ADDRESS,  /* 41f7a0, 8bbf */
    TRAIT_DOUBTFUL, /* A100 */
    TRAIT_NOT_HEX,  /* G */
    TRAIT_NAME,     /* G, B2 */
    TRAIT_LETTER,   /* a name of one character */
    TRAIT_PROSE,    /* a name of three or more letters */
    TRAIT_READ,     /* R1 */
    TRAIT_WRITE,    /* W1 */
    TRAIT_SHORT,    /* fewer than three characters */
    TRAIT_LARGE,    /* as hexadecimal, beyond the first page */
    TRAIT_MARKED,   /* said to be read or written */
    TRAIT_COUNT
};

struct census {
    struct tally {
        size_t count;
        uint64_t line; /* of the first word with the trait... */
        size_t length; /* ...which is kept for messages */
        char example[PAGE_NAME_SIZE];
    } traits[TRAIT_COUNT];
};

struct reader;

void census_count(struct census *census, struct slice word, bool marked, uint64_t line);
/* Fills in the notation and the page size of the reader's options, or asks the user to. */
void census_decide(struct reader *reader);
/* True if no selection of the words counted could be taken for anything but names. */
bool census_only_names(const struct census *census);

#endif
