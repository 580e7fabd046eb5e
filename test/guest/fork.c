/* Copy-on-write, for resident and swapped pages alike. */
#include "vmtest.h"

TEST(fork_shares_frames_until_a_write, 64)
{
    int pool;
    char *memory = map_in_pool(10, "fifo", 32, 1, &pool);
    stamp(memory, 10, 1);
    SUCCEEDS({
        verify(memory, 10, 1);
        EQUAL(pool_now(pool).resident, 10);
        EQUAL(page_now(memory).state, PAGE_SHARED);
        stamp(memory, 3, 2);
        EQUAL(pool_now(pool).machine.cow_copies, 3);
        verify(memory, 3, 2);
    });
    verify(memory, 10, 1);
    stamp(memory, 10, 3); /* the only user left has no need to copy */
    EQUAL(pool_now(pool).machine.cow_copies, 3);
}

TEST(fork_shares_slots_and_reads_nothing, 256)
{
    int pool;
    char *memory = map_in_pool(50, "fifo", 8, 1, &pool);
    stamp(memory, 50, 1);
    page_out(memory, 50);
    int64_t slot = page_now(memory).slot;
    uint64_t slots = system_now().slots_used;
    SUCCEEDS({
        EQUAL(pool_now(pool).machine.swap_reads, 0);
        EQUAL(system_now().slots_used, slots);
        EQUAL(page_now(memory).slot, slot);
        stamp(memory, 50, 2);
        page_out(memory, 50);
        verify(memory, 50, 2);
    });
    EQUAL(system_now().slots_used, slots);
    verify(memory, 50, 1);
}

TEST(a_shared_slot_outlives_any_one_holder, 16)
{
    char *memory = map_private(60);
    stamp(memory, 60, 1);
    page_out(memory, 60);
    SUCCEEDS(verify(memory, 60, 1));
    stamp(map_private(600), 600, 2); /* would overwrite the slots, had they been freed */
    verify(memory, 60, 1);
}

TEST(a_page_read_back_by_one_is_found_by_the_other, 64)
{
    int pool;
    char *memory = map_in_pool(4, "fifo", 16, 1, &pool);
    int ends[2];
    char go;
    EQUAL(pipe(ends), 0);
    stamp(memory, 4, 1);
    page_out(memory, 4);
    pid_t child = SPAWN(EQUAL(read(ends[0], &go, 1), 1); verify(memory, 2, 1);
                        EQUAL(pool_now(pool).machine.swap_reads, 4); verify(memory, 4, 1));
    verify(memory, 4, 1);
    stamp(memory + PAGES(2), 2, 2);
    EQUAL(write(ends[1], "!", 1), 1);
    EQUAL(outcome(child), 0);
    verify(memory + PAGES(2), 2, 2);
}

TEST(a_shared_frames_a_is_that_of_all_its_mappings, 64)
{
    int pool;
    char *memory = map_in_pool(8, "clock", 4, 1, &pool);
    int ready[2];
    char done;
    EQUAL(pipe(ready), 0);
    stamp(memory, 5, 1); /* the hand clears every A, and page 4 replaces page 0 */
    SPAWN(peek(memory + PAGES(1)); EQUAL(write(ready[1], "!", 1), 1); sleep(1000));
    EQUAL(read(ready[0], &done, 1), 1);
    peek(memory + PAGES(5));
    EQUAL(page_now(memory + PAGES(1)).state, PAGE_SHARED);
    EQUAL(page_now(memory + PAGES(2)).state, PAGE_SWAPPED);
}

TEST(a_shared_frames_d_outlives_the_mapping_that_set_it, 64)
{
    char *memory = map_shared(4);
    stamp(memory, 4, 1);
    page_out(memory, 4);
    verify(memory, 4, 1);
    SUCCEEDS(stamp(memory, 4, 2));
    page_out(memory, 4);
    verify(memory, 4, 2);
}

TEST(a_dirty_page_stays_dirty_when_its_writer_leaves, 64)
{
    char *memory = map_private(4);
    stamp(memory, 4, 1);
    page_out(memory, 4);
    stamp(memory, 4, 2);
    SUCCEEDS(page_out(memory, 4); verify(memory, 4, 2));
    verify(memory, 4, 2);
}

static void descend(char *memory, uint64_t generation)
{
    stamp(memory, 20, generation);
    if (generation < 6)
        SUCCEEDS(verify(memory, 20, generation); descend(memory, generation + 1));
    verify(memory, 20, generation);
    verify(memory + PAGES(20), 20, 1);
}

TEST(six_generations_in_four_frames, 4)
{
    char *memory = map_private(40);
    stamp(memory, 40, 1);
    descend(memory, 1);
}

TEST(processes_of_one_program_share_its_text, 64)
{
    struct page_info text[2];
    struct process_info info;
    pid_t sleepers[2];
    for (int i = 0; i < 2; i++) {
        sleepers[i] = SPAWN(execl("sleep", "sleep", "1000", NULL));
        do
            EQUAL(process_info(sleepers[i], &info), 0);
        while (strcmp(info.name, "sleep") != 0);
        await_state(sleepers[i], PROCESS_SLEEPING);
    }
    for (int i = 0; i < 2; i++)
        EQUAL(page_info(sleepers[i], USER_START, &text[i]), 0);
    EQUAL(text[0].state, PAGE_CACHED);
    EQUAL(text[0].mappings, 2);
    EQUAL(text[0].frame, text[1].frame);
}
