/* Far more pages than frames. Needs 2 GiB of swap. */
#include "vmtest.h"

TEST(a_gib_of_pages_in_1024_frames, 64)
{
    enum { SIZE = 1 << 18 };
    int pool;
    char *memory = map_in_pool(SIZE, "clock", 1024, 32, &pool);
    stamp(memory, SIZE, 1);
    verify(memory, SIZE, 1);
    CHECK(system_now().slots_used >= SIZE - 1024);
    EQUAL(pool_now(pool).settings.frames, 1024);
}

TEST(a_frame_costs_at_most_128_bytes_of_kernel_memory, 64)
{
    enum { FRAMES = 16384, FRAME_TABLE_ENTRY = 40 };
    int pool;
    struct system_info before = system_now();
    stamp(map_in_pool(FRAMES, "clock", FRAMES, 1, &pool), FRAMES, 1);
    uint64_t bytes = system_now().kernel_bytes - before.kernel_bytes;
    CHECK(bytes / FRAMES + FRAME_TABLE_ENTRY <= 128);
}
