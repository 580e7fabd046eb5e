/* While a string is being built, its pages have serial numbers in order of first use, found
 * through a hash table. refs_finish() sorts the pages and turns serial numbers into ids. */
#include "common/refs.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "lib/random.h"
#include "policy/policy.h"

enum {
    FIRST_TABLE_BITS = 6,
    FIRST_ITEMS = 256
};

struct page_entry {
    uint64_t key;    /* the page's number, or a hash of its name */
    uint32_t serial; /* from 1; 0 in an empty entry */
};

struct refs_builder {
    uint32_t *items; /* serial << 1 | written */
    size_t count, capacity;
    struct page_entry *table; /* open addressing, at most half full */
    int table_bits;
    uint32_t distinct;
    char **names; /* by serial, with room for as many as the table; null if pages are numbers */
    bool collapse;
};

struct refs_builder *refs_begin(void)
{
    struct refs_builder *builder = cli_alloc(1, sizeof *builder);
    builder->table_bits = FIRST_TABLE_BITS;
    builder->table = cli_alloc(1 << FIRST_TABLE_BITS, sizeof *builder->table);
    return builder;
}

void refs_collapse_repeats(struct refs_builder *builder)
{
    builder->collapse = true;
}

size_t refs_added(const struct refs_builder *builder)
{
    return builder->count;
}

static size_t table_size(const struct refs_builder *builder)
{
    return (size_t)1 << builder->table_bits;
}

/* The entry that holds `key`, or the empty one where it belongs. Multiplying by 2^64 over the
 * golden ratio spreads consecutive numbers evenly. */
static inline struct page_entry *find_entry(const struct refs_builder *builder, uint64_t key)
{
    size_t index = key * 0x9e3779b97f4a7c15UL >> (64 - builder->table_bits);
    while (builder->table[index].serial && builder->table[index].key != key)
        index = (index + 1) & (table_size(builder) - 1);
    return &builder->table[index];
}

static void grow_table(struct refs_builder *builder)
{
    struct page_entry *old = builder->table;
    size_t old_size = table_size(builder);

    builder->table_bits++;
    builder->table = cli_alloc(table_size(builder), sizeof *old);
    for (size_t i = 0; i < old_size; i++) {
        if (old[i].serial)
            *find_entry(builder, old[i].key) = old[i];
    }
    free(old);
    if (builder->names)
        builder->names = cli_realloc(builder->names, table_size(builder), sizeof(char *));
}

static uint32_t add_page(struct refs_builder *builder, struct page_entry *entry, uint64_t key)
{
    *entry = (struct page_entry){key, ++builder->distinct};
    if (builder->distinct > table_size(builder) / 2)
        grow_table(builder);
    return builder->distinct;
}

static inline void add_item(struct refs_builder *builder, uint32_t serial, bool write)
{
    if (builder->collapse && builder->count &&
        ref_id(builder->items[builder->count - 1]) == serial) {
        builder->items[builder->count - 1] |= write;
        return;
    }
    if (builder->count == builder->capacity) {
        builder->capacity += builder->capacity / 2 + FIRST_ITEMS;
        builder->items = cli_realloc(builder->items, builder->capacity, sizeof *builder->items);
    }
    builder->items[builder->count++] = serial << 1 | write;
}

void refs_add_number(struct refs_builder *builder, uint64_t page, bool write)
{
    struct page_entry *entry = find_entry(builder, page);
    add_item(builder, entry->serial ? entry->serial : add_page(builder, entry, page), write);
}

void refs_add_name(struct refs_builder *builder, const char *name, size_t length, bool write)
{
    if (!builder->names)
        builder->names = cli_alloc(table_size(builder), sizeof(char *));

    uint64_t key = 0;
    for (size_t i = 0; i < length; i++)
        key = random_mix(key + (unsigned char)name[i]);

    /* If another name has this hash, take the next. */
    struct page_entry *entry;
    for (; (entry = find_entry(builder, key))->serial; key++) {
        const char *known = builder->names[entry->serial];
        if (strlen(known) == length && !memcmp(known, name, length)) {
            add_item(builder, entry->serial, write);
            return;
        }
    }
    uint32_t serial = add_page(builder, entry, key);
    builder->names[serial] = memcpy(cli_alloc(length + 1, 1), name, length);
    add_item(builder, serial, write);
}

static int compare_keys(const void *left, const void *right)
{
    const struct page_entry *a = left, *b = right;
    return (a->key > b->key) - (a->key < b->key);
}

/* Fills in refs->numbers, and `ids` by serial. Uses up the table. */
static void assign_numbers(struct refs_builder *builder, struct refs *refs, uint32_t *ids)
{
    struct page_entry *pages = builder->table;
    size_t count = 0;
    for (size_t i = 0; i < table_size(builder); i++) {
        if (pages[i].serial)
            pages[count++] = pages[i];
    }
    qsort(pages, count, sizeof *pages, compare_keys);

    refs->numbers = cli_alloc(2 * count, sizeof *refs->numbers);
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && pages[i].key != pages[i - 1].key + 1)
            refs->numbers[refs->id_limit++] = pages[i - 1].key + 1;
        ids[pages[i].serial] = refs->id_limit;
        refs->numbers[refs->id_limit++] = pages[i].key;
    }
    refs->numbers = cli_realloc(refs->numbers, refs->id_limit, sizeof *refs->numbers);
}

struct named_page {
    char *name;
    uint32_t serial;
};

/* In byte order, but for runs of digits, of which the shorter is less: P9 comes before P10. */
static int compare_names(const void *left, const void *right)
{
    const char *a = ((const struct named_page *)left)->name;
    const char *b = ((const struct named_page *)right)->name;
    for (;; a++, b++) {
        size_t a_digits = strspn(a, "0123456789"), b_digits = strspn(b, "0123456789");
        if (a_digits && b_digits && a_digits != b_digits)
            return a_digits < b_digits ? -1 : 1;
        if (*a != *b || !*a)
            return (unsigned char)*a - (unsigned char)*b;
    }
}

static void assign_names(const struct refs_builder *builder, struct refs *refs, uint32_t *ids)
{
    struct named_page *pages = cli_alloc(builder->distinct, sizeof *pages);
    for (uint32_t i = 0; i < builder->distinct; i++)
        pages[i] = (struct named_page){builder->names[i + 1], i + 1};
    qsort(pages, builder->distinct, sizeof *pages, compare_names);

    refs->id_limit = builder->distinct;
    refs->names = cli_alloc(refs->id_limit, sizeof *refs->names);
    for (uint32_t id = 0; id < refs->id_limit; id++) {
        ids[pages[id].serial] = id;
        refs->names[id] = pages[id].name;
    }
    free(pages);
}

void refs_finish(struct refs_builder *builder, struct refs *refs)
{
    uint32_t *items = cli_realloc(builder->items, builder->count, sizeof *items);
    uint32_t *ids = cli_alloc((size_t)builder->distinct + 1, sizeof *ids);

    *refs = (struct refs){.items = items, .count = builder->count, .distinct = builder->distinct};
    if (builder->names)
        assign_names(builder, refs, ids);
    else
        assign_numbers(builder, refs, ids);
    for (size_t i = 0, count = refs->count; i < count; i++)
        items[i] = ids[ref_id(items[i])] << 1 | ref_is_write(items[i]);

    free(ids);
    free(builder->names);
    free(builder->table);
    free(builder);
}

void refs_from_numbers(struct refs *refs, const uint64_t *references, size_t count)
{
    struct refs_builder *builder = refs_begin();
    for (size_t i = 0; i < count; i++)
        refs_add_number(builder, references[i] >> 1, references[i] & 1);
    refs_finish(builder, refs);
}

const char *refs_page_name(const struct refs *refs, uint32_t id, char buffer[PAGE_NAME_SIZE])
{
    if (refs->names)
        return refs->names[id];
    snprintf(buffer, PAGE_NAME_SIZE, "%lu", refs->numbers[id]);
    return buffer;
}

uint32_t *refs_next_uses(const struct refs *refs)
{
    uint32_t *next = cli_alloc(refs->count, sizeof *next);
    uint32_t *upcoming = cli_alloc(refs->id_limit, sizeof *upcoming);
    for (uint32_t id = 0; id < refs->id_limit; id++)
        upcoming[id] = NEVER;
    for (size_t position = refs->count; position > 0; position--) {
        uint32_t id = ref_id(refs->items[position - 1]);
        next[position - 1] = upcoming[id];
        upcoming[id] = (uint32_t)position;
    }
    free(upcoming);
    return next;
}

void refs_free(struct refs *refs)
{
    for (uint32_t id = 0; refs->names && id < refs->id_limit; id++)
        free(refs->names[id]);
    free(refs->names);
    free(refs->numbers);
    free(refs->items);
    *refs = (struct refs){0};
}
