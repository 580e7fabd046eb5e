#include "lib/pages.h"

#include <string.h>

#include "lib/print.h"
#include "lib/util.h"

enum { RESERVE_PAGES = 128 };

struct free_page {
    struct free_page *next;
};

/* Memory from `untouched` up has never been handed out, so boot need not visit it. */
static char *untouched;
static struct free_page *free_list;
static size_t free_count, promised;
static bool reserve_open = true;

void pages_init(void *start, void *end)
{
    untouched = start;
    free_count = (size_t)((char *)end - untouched) / PAGE_SIZE;
}

void *pages_take_forever(size_t bytes)
{
    size_t count = page_ceiling(bytes) / PAGE_SIZE;
    if (free_list)
        panic("expected no page to be freed before the boot tables are made");
    if (count + RESERVE_PAGES > free_count)
        return NULL;
    free_count -= count;
    untouched += count * PAGE_SIZE;
    return untouched - count * PAGE_SIZE;
}

static void *take(void)
{
    struct free_page *page = free_list;
    free_count--;
    if (page) {
        free_list = page->next;
        return page;
    }
    untouched += PAGE_SIZE;
    return untouched - PAGE_SIZE;
}

void *page_alloc(void)
{
    if (free_count <= promised + (reserve_open ? 0 : RESERVE_PAGES))
        return NULL;
    return memset(take(), 0, PAGE_SIZE);
}

void page_free(void *page)
{
    struct free_page *freed = page;
    freed->next = free_list;
    free_list = freed;
    free_count++;
}

void pages_open_reserve(bool open)
{
    reserve_open = open;
}

bool pages_promise(size_t count)
{
    if (promised + count + RESERVE_PAGES > free_count)
        return false;
    promised += count;
    return true;
}

void pages_unpromise(size_t count)
{
    promised -= count;
}

void *page_take_promised(void)
{
    if (promised == 0)
        panic("expected a promised page for a pool, found none");
    promised--;
    return take();
}

void page_return_promised(void *page)
{
    page_free(page);
    promised++;
}

size_t pages_free_count(void)
{
    return free_count;
}
