/* A swap disk that fails. test_vm.py says how, for each test. */
#include "vmtest.h"

enum { SIZE = 100, BAD_SLOT = 5 };

static void use_swap(uint32_t cluster)
{
    int pool;
    char *memory = map_in_pool(4 * SIZE, "fifo", SIZE, cluster, &pool);
    for (uint64_t version = 1; version <= 3; version++) {
        stamp(memory, 4 * SIZE, version);
        verify(memory, 4 * SIZE, version);
    }
}

TEST(a_failed_write_retires_its_slot, 64)
{
    use_swap(1);
    EQUAL(system_now().slots_retired, 1);
}

TEST(a_failed_batch_retires_only_the_bad_slot, 64)
{
    use_swap(32);
    EQUAL(system_now().slots_retired, 1);
}

TEST(a_read_that_fails_once_is_retried, 64)
{
    use_swap(1);
    EQUAL(system_now().slots_retired, 0);
}

TEST(a_failed_read_kills_only_those_who_need_the_page, 512)
{
    int pool;
    char *memory = map_in_pool(SIZE, "fifo", 256, 32, &pool);
    char *lost = memory + PAGES(BAD_SLOT);
    stamp(memory, SIZE, 1);
    page_out(memory, SIZE);
    EQUAL(page_now(lost).slot, BAD_SLOT);

    DIES_OF(SIGBUS, peek(lost));
    DIES_OF(SIGBUS, write(1, lost, 1));
    verify(memory, BAD_SLOT, 1); /* read-ahead runs into the bad slot */
    verify(lost + PAGES(1), SIZE - BAD_SLOT - 1, 1);
    EQUAL(system_now().slots_retired, 1);
}

TEST(a_disk_that_cannot_write_keeps_every_page, 64)
{
    char *memory = map_private(8);
    stamp(memory, 8, 1);
    CHECK(madvise(memory, PAGES(8), MADV_PAGEOUT) != 0);
    DIES_OF(SIGKILL, stamp(map_private(SIZE), SIZE, 1));
    verify(memory, 8, 1);
}
