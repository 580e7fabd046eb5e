/* What the tests share. */
#include "vmtest.h"

enum { LAST_WORD = PAGE_SIZE / sizeof(uint64_t) - 1 };

int test_pool;
const char *test_policy;

void fail_at(const char *file, int line, const char *what, long found, long expected)
{
    const char *slash = strrchr(file, '/');
    printf("%s:%d: %s is %ld, not %ld (errno %d)\n", slash ? slash + 1 : file, line, what, found,
           expected, errno);
    exit(1);
}

int outcome(pid_t child)
{
    int status;
    EQUAL(waitpid(child, &status, 0), child);
    return WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status);
}

static char *map(size_t pages, int sharing)
{
    char *memory = mmap(NULL, PAGES(pages), READ_WRITE, sharing | MAP_ANONYMOUS, -1, 0);
    CHECK(memory != MAP_FAILED);
    return memory;
}

char *map_private(size_t pages)
{
    return map(pages, MAP_PRIVATE);
}

char *map_shared(size_t pages)
{
    return map(pages, MAP_SHARED);
}

char *map_in_pool(size_t pages, const char *policy, uint32_t frames, uint32_t cluster, int *pool)
{
    char *memory = map_private(pages);
    *pool = new_pool(policy, frames, cluster);
    EQUAL(pool_bind(*pool, memory, PAGES(pages), 0), 0);
    return memory;
}

void page_out(void *memory, size_t pages)
{
    EQUAL(madvise(memory, PAGES(pages), MADV_PAGEOUT), 0);
}

static uint64_t mark(const char *page, uint64_t version)
{
    return version ? (uintptr_t)page * 0x10001 + version : 0;
}

void stamp(char *memory, size_t pages, uint64_t version)
{
    for (char *page = memory; page < memory + PAGES(pages); page += PAGE_SIZE) {
        volatile uint64_t *words = (uint64_t *)page;
        words[0] = words[LAST_WORD] = mark(page, version);
    }
}

void verify(const char *memory, size_t pages, uint64_t version)
{
    for (const char *page = memory; page < memory + PAGES(pages); page += PAGE_SIZE) {
        const volatile uint64_t *words = (const uint64_t *)page;
        EQUAL(words[0], mark(page, version));
        EQUAL(words[LAST_WORD], mark(page, version));
    }
}

char peek(const void *address)
{
    return *(const volatile char *)address;
}

void poke(void *address)
{
    *(volatile char *)address = 1;
}

int new_pool(const char *policy, uint32_t frames, uint32_t cluster)
{
    struct pool_settings settings = {.name = "test", .frames = frames, .cluster = cluster};
    char why[WHY_SIZE];
    snprintf(settings.policy, sizeof settings.policy, "%s", policy);
    int pool = pool_create(&settings, why);
    if (pool < 0)
        fail_at(__FILE__, __LINE__, why, pool, 1);
    return pool;
}

void reconfigure(int pool, const char *policy, uint32_t frames)
{
    struct pool_settings settings = pool_now(pool).settings;
    snprintf(settings.policy, sizeof settings.policy, "%s", policy);
    settings.frames = frames;
    EQUAL(pool_change(pool, &settings, NULL), 0);
}

struct pool_info pool_now(int pool)
{
    struct pool_info info;
    EQUAL(pool_info(pool, &info), 0);
    return info;
}

struct system_info system_now(void)
{
    struct system_info info;
    EQUAL(system_info(&info), 0);
    return info;
}

struct page_info page_now(const void *address)
{
    struct page_info info;
    EQUAL(page_info(0, (uintptr_t)address, &info), 0);
    return info;
}

void await_state(pid_t pid, enum process_state state)
{
    struct process_info info;
    do {
        sleep_ns(100000);
        EQUAL(process_info(pid, &info), 0);
        EQUAL(info.pid, pid);
    } while (info.state != (int32_t)state);
}

void expect_consistent(void)
{
    char why[WHY_SIZE];
    if (self_check(why) != 0)
        fail_at(__FILE__, __LINE__, why, -1, 0);
}
