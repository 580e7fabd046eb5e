/* Read-ahead and batched writing. */
#include "vmtest.h"

enum { SIZE = 1024, FRAMES = 256 };

static char *swapped_range(uint32_t cluster, int *pool)
{
    char *memory = map_private(SIZE);
    stamp(memory, SIZE, 1);
    *pool = new_pool("clock", FRAMES, cluster);
    EQUAL(pool_bind(*pool, memory, PAGES(SIZE), 0), 0);
    return memory;
}

static void verify_scattered(const char *memory)
{
    for (size_t i = 0; i < SIZE; i++)
        verify(memory + PAGES(i * 389 % SIZE), 1, 1);
}

TEST(a_named_pool_reads_one_page_a_fault, 2048)
{
    int pool;
    char *memory = swapped_range(1, &pool);
    EQUAL(madvise(memory, PAGES(SIZE), MADV_SEQUENTIAL), 0);
    verify(memory, SIZE, 1);
    EQUAL(pool_now(pool).paging.faults, SIZE);
    EQUAL(pool_now(pool).machine.read_ahead, 0);
}

TEST(read_ahead_grows_on_a_sequence, 2048)
{
    int pool;
    verify(swapped_range(32, &pool), SIZE, 1);
    struct pool_info info = pool_now(pool);
    CHECK(info.paging.faults < SIZE / 16);
    EQUAL(info.machine.read_ahead_used, SIZE - info.paging.faults);
    EQUAL(info.machine.read_ahead, info.machine.read_ahead_used);
}

TEST(read_ahead_stops_on_random_faults, 2048)
{
    int pool;
    verify_scattered(swapped_range(32, &pool));
    EQUAL(pool_now(pool).machine.read_ahead, 0);
}

TEST(advice_overrides_the_guess, 2048)
{
    int pool;
    char *memory = swapped_range(32, &pool);
    EQUAL(madvise(memory, PAGES(SIZE / 2), MADV_RANDOM), 0);
    verify(memory, SIZE / 2, 1);
    EQUAL(pool_now(pool).machine.read_ahead, 0);

    page_out(memory, SIZE);
    EQUAL(madvise(memory, PAGES(SIZE), MADV_SEQUENTIAL), 0);
    verify(memory + PAGES(700), 2, 1);
    EQUAL(pool_now(pool).machine.read_ahead, 31);
    EQUAL(pool_now(pool).machine.read_ahead_used, 1);
}

TEST(dirty_victims_go_together_and_in_the_background, 64)
{
    int pool;
    char *memory = map_in_pool(SIZE, "clock", FRAMES, 32, &pool);
    for (size_t i = 0; i < SIZE; i++) {
        stamp(memory + PAGES(i), 1, 1);
        sleep_ns(1000); /* the pager's chance */
    }
    struct machine_counts counts = pool_now(pool).machine;
    CHECK(counts.swap_writes >= SIZE - FRAMES - 32);
    CHECK(counts.write_requests <= counts.swap_writes / 16);
    CHECK(counts.background_writes > counts.swap_writes / 2);
    EQUAL(page_now(memory + PAGES(1)).slot, page_now(memory).slot + 1);
    verify_scattered(memory);
}
