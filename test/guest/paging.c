/* Demand paging itself: what is read, what is written, and what A and D say. */
#include "arch/sv39.h"
#include "lib/util.h"
#include "vmtest.h"

TEST(a_fresh_page_is_zero_and_costs_no_disk, 64)
{
    int pool;
    char *memory = map_in_pool(40, "clock", 8, 1, &pool);
    verify(memory, 40, 0);
    struct pool_info info = pool_now(pool);
    EQUAL(info.machine.zero_fills, 40);
    EQUAL(info.machine.swap_reads + info.machine.swap_writes, 0);
    EQUAL(page_now(memory).state, PAGE_ZERO);
}

TEST(a_clean_page_is_dropped_and_a_dirty_one_written, 64)
{
    int pool;
    char *memory = map_in_pool(40, "fifo", 8, 1, &pool);
    stamp(memory, 40, 1);
    verify(memory, 40, 1);
    verify(memory, 40, 1);
    EQUAL(pool_now(pool).machine.swap_writes, 40);
    EQUAL(pool_now(pool).machine.swap_reads, 80);

    /* A write that follows a read takes no trap: only the hardware's D knows of it. */
    verify(memory, 1, 1);
    stamp(memory, 1, 2);
    verify(memory + PAGES(1), 39, 1);
    EQUAL(pool_now(pool).machine.swap_writes, 41);
    EQUAL(pool_now(pool).paging.writebacks, 41);
    verify(memory, 1, 2);
}

TEST(the_hardware_sets_a_and_d, 64)
{
    char *memory = map_private(1);
    int pool = new_pool("fifo", 8, 1);
    EQUAL(pool_bind(pool, memory, PAGES(1), 0), 0);
    peek(memory);
    EQUAL(page_now(memory).entry[2] & (PTE_V | PTE_A | PTE_D), PTE_V | PTE_A);
    poke(memory);
    EQUAL(page_now(memory).entry[2] & (PTE_V | PTE_A | PTE_D), PTE_V | PTE_A | PTE_D);
    EQUAL(pool_now(pool).paging.faults, 1);
    EQUAL(pool_now(pool).machine.soft_faults, 0);
}

/* Without a fence after A is cleared, the TLB's copy of the entry would never set it again. */
TEST(a_is_set_again_after_a_tick_clears_it, 64)
{
    int pool;
    char *memory = map_in_pool(1, "nru:tick=5ms", 8, 1, &pool);
    for (int checks = 0; checks < 5;) {
        peek(memory);
        while (page_now(memory).entry[2] & PTE_A)
            continue;
        uint64_t ticks = pool_now(pool).paging.ticks;
        peek(memory);
        bool referenced = page_now(memory).entry[2] & PTE_A;
        if (pool_now(pool).paging.ticks == ticks) {
            CHECK(referenced);
            checks++;
        }
    }
}

TEST(a_system_call_references_and_dirties_a_page, 64)
{
    int pool;
    char *memory = map_in_pool(2, "fifo", 8, 1, &pool);
    int ends[2];
    EQUAL(pipe(ends), 0);
    stamp(memory, 2, 1);
    page_out(memory, 2);

    EQUAL(write(ends[1], memory, 8), 8);
    EQUAL(page_now(memory).entry[2] & (PTE_A | PTE_D), PTE_A);
    peek(memory + PAGES(1));
    EQUAL(read(ends[0], memory + PAGES(1), 8), 8);
    page_out(memory, 2);
    EQUAL(memcmp(memory, memory + PAGES(1), 8), 0);
}

TEST(a_resize_keeps_every_page_and_the_order_of_use, 64)
{
    int pool;
    char *memory = map_in_pool(16, "lru", 16, 1, &pool);
    stamp(memory, 16, 1);
    verify(memory, 4, 1);
    reconfigure(pool, "lru", 32);
    reconfigure(pool, "lru", 4);
    for (int page = 0; page < 16; page++)
        EQUAL(page_now(memory + PAGES(page)).state, page < 4 ? PAGE_RESIDENT : PAGE_SWAPPED);
    reconfigure(pool, "clock", 8);
    verify(memory, 16, 1);
}

TEST(nobody_sees_a_previous_owners_bytes, 16)
{
    SUCCEEDS(memset(map_private(100), 0x5a, PAGES(100)));
    char *fresh[] = {map_private(50), map_shared(50), sbrk(PAGES(50))};
    for (int round = 0; round < 2; round++) {
        for (int i = 0; i < 3; i++) {
            for (size_t at = 0; at < PAGES(50); at += 8)
                EQUAL(*(volatile uint64_t *)(fresh[i] + at), 0);
        }
    }
}

/* ---- The stack, and addresses that are not allowed ---- */

static int descend(size_t pages)
{
    volatile char page[PAGE_SIZE - 64];
    page[0] = (char)pages;
    int below = pages > 1 ? descend(pages - 1) : 0;
    EQUAL(page[0], (char)pages);
    return below + 1;
}

TEST(the_stack_grows_to_8_mib_and_then_meets_its_guard, 32)
{
    EQUAL(descend(2000), 2000);
    DIES_OF(SIGSEGV, descend(2200));
    char *guard = (char *)(USER_END - STACK_SIZE - PAGE_SIZE);
    poke(guard + PAGE_SIZE);
    DIES_OF(SIGSEGV, poke(guard));
    FAILS(mmap(guard, PAGES(1), READ_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0),
          ENOMEM);
}

TEST(the_stack_grows_inside_a_system_call, 8)
{
    char buffer[PAGES(64)];
    int file = open("letters", O_RDONLY);
    EQUAL(page_now(buffer + PAGES(16)).state, PAGE_ZERO);
    EQUAL(read(file, buffer + PAGES(16), PAGES(6)), PAGES(6));
    EQUAL(
        memcmp(buffer + PAGES(16), mmap(NULL, PAGES(6), PROT_READ, MAP_PRIVATE, file, 0), PAGES(6)),
        0);
}

TEST(text_cannot_be_written_nor_data_run, 16)
{
    static uint32_t instruction = 0x00008067; /* ret */
    void *text = (void *)(uintptr_t)peek;
    DIES_OF(SIGSEGV, poke(text));
    FAILS(read(open("letters", O_RDONLY), text, 4), EFAULT);
    DIES_OF(SIGSEGV, ((void (*)(void))(uintptr_t)&instruction)());
}

TEST(wild_and_kernel_addresses_kill, 16)
{
    const uint64_t addresses[] = {
        0, 0x80200000, USER_END, 1UL << 63, -1UL, KERNEL_HEAP + PAGE_SIZE, DIRECT_MAP + 0x80200000};
    for (size_t i = 0; i < COUNT_OF(addresses); i++) {
        DIES_OF(SIGSEGV, peek((void *)addresses[i]));
        DIES_OF(SIGSEGV, poke((void *)addresses[i]));
        DIES_OF(SIGSEGV, ((void (*)(void))addresses[i])());
    }
}

TEST(privileged_and_floating_point_instructions_kill, 16)
{
    DIES_OF(SIGILL, __asm__ volatile("csrw satp, zero"));
    DIES_OF(SIGILL, __asm__ volatile(".word 0xf2000053")); /* fmv.d.x f0, zero */
    DIES_OF(SIGTRAP, __asm__ volatile("ebreak"));
}

/* ---- Sorting under pressure ---- */

enum { SORTERS = 4, CHUNK = 6000 };

static int ascending(const void *a, const void *b)
{
    uint64_t first = *(const uint64_t *)a;
    uint64_t second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

TEST(parallel_sorts_and_a_merge, 24)
{
    uint64_t(*chunks)[CHUNK] = (void *)map_shared(SORTERS * sizeof *chunks / PAGE_SIZE + 1);
    pid_t sorters[SORTERS];
    size_t taken[SORTERS] = {0};

    /* A permutation of 0 .. SORTERS * CHUNK - 1, as 7919 is a prime. */
    for (uint64_t i = 0; i < SORTERS * CHUNK; i++)
        chunks[i / CHUNK][i % CHUNK] = i * 7919 % (SORTERS * CHUNK);
    for (int i = 0; i < SORTERS; i++)
        sorters[i] = SPAWN(qsort(chunks[i], CHUNK, sizeof **chunks, ascending));
    for (int i = 0; i < SORTERS; i++)
        EQUAL(outcome(sorters[i]), 0);
    for (uint64_t next = 0; next < SORTERS * CHUNK; next++) {
        int i = 0;
        while (i < SORTERS && (taken[i] == CHUNK || chunks[i][taken[i]] != next))
            i++;
        CHECK(i < SORTERS);
        taken[i]++;
    }
}
