#include "arch/sv39.h"

#include <string.h>

#include "arch/riscv.h"
#include "lib/pages.h"
#include "lib/util.h"

#define UPPER_HALF (SV39_ENTRIES / 2)

_Alignas(PAGE_SIZE) pte_t kernel_root[SV39_ENTRIES];

static const pte_t *active_root = kernel_root;
static bool fence_owed;
static size_t pages_in_use;

void tlb_invalidate(void)
{
    fence_owed = true;
}

void tlb_flush_now(void)
{
    __asm__ volatile("sfence.vma" ::: "memory");
    fence_owed = false;
}

static void activate(const pte_t *root)
{
    /* Writing satp does not itself flush, and every address space has ASID 0. */
    csr_write(satp, SATP_SV39 | kernel_to_physical(root) / PAGE_SIZE);
    active_root = root;
    tlb_flush_now();
}

void tlb_settle(void)
{
    if (fence_owed)
        tlb_flush_now();
}

void tlb_prepare(const struct page_table *table)
{
    if (table->root != active_root)
        activate(table->root);
    tlb_settle();
}

static pte_t *add_table(struct page_table *table)
{
    pte_t *page = page_alloc();
    if (page) {
        table->pages++;
        pages_in_use += table->root != kernel_root;
    }
    return page;
}

static void drop_table(struct page_table *table, pte_t *page)
{
    page_free(page);
    table->pages--;
    pages_in_use--;
}

bool sv39_create(struct page_table *table)
{
    *table = (struct page_table){0};
    table->root = add_table(table);
    if (table->root)
        memcpy(table->root + UPPER_HALF, kernel_root + UPPER_HALF, UPPER_HALF * sizeof(pte_t));
    return table->root != NULL;
}

void sv39_destroy(struct page_table *table)
{
    if (table->root == active_root)
        activate(kernel_root);
    sv39_prune(table, 0, USER_END);
    drop_table(table, table->root);
}

pte_t *sv39_find(const struct page_table *table, uint64_t address)
{
    pte_t *entries = table->root;
    for (int level = SV39_LEVELS - 1; level > 0; level--) {
        pte_t entry = entries[sv39_index(address, level)];
        if (!(entry & PTE_V))
            return NULL;
        entries = pte_target(entry);
    }
    return &entries[sv39_index(address, 0)];
}

pte_t *sv39_reach(struct page_table *table, uint64_t address)
{
    pte_t *entries = table->root;
    for (int level = SV39_LEVELS - 1; level > 0; level--) {
        pte_t *entry = &entries[sv39_index(address, level)];
        if (!(*entry & PTE_V)) {
            pte_t *added = add_table(table);
            if (!added)
                return NULL;
            /* Until a fence, the hardware's walk may read what the page held before it was zeroed.
             */
            if (table->root == active_root || table->root == kernel_root)
                tlb_flush_now();
            *entry = pte_pointing_to(added) | PTE_V;
        }
        entries = pte_target(*entry);
    }
    return &entries[sv39_index(address, 0)];
}

static uint64_t next_boundary(uint64_t address, int level)
{
    return (address | (sv39_span(level) - 1)) + 1;
}

pte_t *sv39_next(const struct page_table *table, uint64_t *address, uint64_t end)
{
    while (*address < end) {
        int level = SV39_LEVELS - 1;
        pte_t *entry = &table->root[sv39_index(*address, level)];
        while (level > 0 && (*entry & PTE_V))
            entry = (pte_t *)pte_target(*entry) + sv39_index(*address, --level);
        uint64_t stop = MIN(end, next_boundary(*address, MAX(level, 1)));
        for (; level == 0 && *address < stop; *address += PAGE_SIZE, entry++) {
            if (*entry)
                return entry;
        }
        *address = stop;
    }
    *address = end;
    return NULL;
}

static void drop_if_empty(struct page_table *table, pte_t *pointer)
{
    pte_t *entries = pte_target(*pointer);
    for (int i = 0; i < SV39_ENTRIES; i++) {
        if (entries[i])
            return;
    }
    *pointer = 0;
    /* The hardware may walk ahead at any time, so it must forget the table before its reuse. */
    if (table->root == active_root)
        tlb_flush_now();
    drop_table(table, entries);
}

void sv39_prune(struct page_table *table, uint64_t start, uint64_t end)
{
    for (; start < end; start = next_boundary(start, 2)) {
        pte_t *upper = &table->root[sv39_index(start, 2)];
        if (!(*upper & PTE_V))
            continue;
        uint64_t stop = MIN(end, next_boundary(start, 2));
        for (uint64_t address = start; address < stop; address = next_boundary(address, 1)) {
            pte_t *middle = (pte_t *)pte_target(*upper) + sv39_index(address, 1);
            if (*middle & PTE_V)
                drop_if_empty(table, middle);
        }
        drop_if_empty(table, upper);
    }
}

size_t sv39_pages_in_use(void)
{
    return pages_in_use;
}
