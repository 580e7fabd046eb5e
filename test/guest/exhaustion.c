/* Running out of things, on a machine with 16 MiB of memory and 4 MiB of swap. The test's own
 * process is the bystander: it has pages on swap throughout, and must find them all again. */
#include "vmtest.h"

enum { BYSTANDER_PAGES = 100 };

static char *stand_by(void)
{
    char *memory = map_private(BYSTANDER_PAGES);
    stamp(memory, BYSTANDER_PAGES, 1);
    return memory;
}

/* Keeps faulting until the offender has ended, and returns how it did. */
static int fault_alongside(pid_t offender, char *memory)
{
    int status;
    uint64_t version = 1;
    for (; waitpid(offender, &status, WNOHANG) == 0; version++) {
        verify(memory, BYSTANDER_PAGES, version);
        stamp(memory, BYSTANDER_PAGES, version + 1);
    }
    verify(memory, BYSTANDER_PAGES, version);
    return WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status);
}

TEST(full_swap_kills_the_hog, 32)
{
    char *memory = stand_by();
    EQUAL(fault_alongside(SPAWN(stamp(map_private(4000), 4000, 1)), memory), -SIGKILL);
    memory = stand_by();
    EQUAL(fault_alongside(SPAWN(stamp(map_shared(4000), 4000, 1)), memory), -SIGKILL);
}

TEST(memory_and_swap_can_both_be_used_to_the_brim, 400)
{
    size_t pages = system_now().slots + 300;
    char *memory = map_private(pages);
    stamp(memory, pages, 1);
    verify(memory, pages, 1);
    verify(memory, pages, 1);

    struct pool_settings smaller = pool_now(test_pool).settings;
    char why[WHY_SIZE];
    smaller.frames = 8;
    FAILS(pool_change(test_pool, &smaller, why), ENOSPC);
    CHECK(strstr(why, "swap is full"));
    verify(memory, pages, 1);
}

static void eat_page_tables(void)
{
    char *memory = map_private(1 << 24);
    for (size_t page = 0; page < 1 << 24; page += 512)
        peek(memory + PAGES(page));
}

TEST(full_kernel_memory_kills_the_hog, 32)
{
    char *memory = stand_by();
    EQUAL(fault_alongside(SPAWN(eat_page_tables()), memory), -SIGKILL);
}

TEST(full_kernel_memory_fails_calls_with_enomem, 32)
{
    char *memory = stand_by();
    void *last = NULL;
    void *next;
    while ((next = mmap(NULL, PAGES(1), READ_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0)) !=
           MAP_FAILED)
        last = next;
    int map_error = errno;
    int fork_result = fork();
    int fork_error = errno;
    munmap(last, PAGES(500));
    EQUAL(map_error, ENOMEM);
    EQUAL(fork_result, -1);
    EQUAL(fork_error, ENOMEM);
    verify(memory, BYSTANDER_PAGES, 1);
}

TEST(the_regions_of_a_process_are_limited, 32)
{
    char *memory = map_private(10000);
    size_t page = 0;
    while (page < 10000 && mprotect(memory + PAGES(page), PAGES(1), PROT_READ) == 0)
        page += 2;
    EQUAL(errno, ENOMEM);
    CHECK(page > 4000 && page < 4100);
    EQUAL(mprotect(memory, PAGES(10000), READ_WRITE), 0);
    stamp(memory, 50, 1);
}

TEST(a_full_process_table_is_eagain, 64)
{
    int children = 0;
    pid_t child;
    while ((child = fork()) > 0)
        children++;
    if (child == 0)
        sleep(1000);
    EQUAL(errno, EAGAIN);
    CHECK(children > PROCESS_MAX - 16);
}

static void hold_many_files(int report)
{
    while (open("/dev/null", O_RDONLY) >= 0)
        continue;
    EQUAL(write(report, &errno, sizeof errno), sizeof errno);
    sleep(1000);
}

TEST(full_file_tables_are_emfile_and_then_enfile, 64)
{
    int ends[2];
    int error = EMFILE;
    int holders = 0;
    EQUAL(pipe(ends), 0);
    for (; error == EMFILE; holders++) {
        SPAWN(hold_many_files(ends[1]));
        EQUAL(read(ends[0], &error, sizeof error), sizeof error);
    }
    EQUAL(error, ENFILE);
    CHECK(holders > 10);
    FAILS(pipe(ends), ENFILE);
}

TEST(pools_are_limited_in_number_and_size, 32)
{
    struct pool_settings settings = {"many", "fifo", 1 << 20, 1, ALLOCATE_GLOBAL, 0};
    FAILS(pool_create(&settings, NULL), ENOMEM);
    settings.frames = (uint32_t)system_now().frames_spare; /* some are borrowed */
    EQUAL(pool_close(pool_create(&settings, NULL)), 0);
    settings.frames = 4;
    for (int made = 2; made < POOL_MAX; made++)
        CHECK(pool_create(&settings, NULL) > 0);
    FAILS(pool_create(&settings, NULL), EAGAIN);
}

TEST(full_swap_spares_those_who_only_look_large, 32)
{
    /* One has many pages, all in frames of another pool. One has few, in many regions. */
    pid_t resident = SPAWN(EQUAL(pool_join(new_pool("fifo", 1400, 1), JOIN_NOW), 0);
                           stamp(map_private(1300), 1300, 1); sleep(1000));
    await_state(resident, PROCESS_SLEEPING);
    char *split = map_shared(100);
    stamp(split, 100, 1);
    for (int page = 0; page < 100; page += 2)
        EQUAL(mprotect(split + PAGES(page), PAGES(1), PROT_READ), 0);

    DIES_OF(SIGKILL, munmap(split, PAGES(100)); stamp(map_private(4000), 4000, 1));
    verify(split, 100, 1);
    EQUAL(waitpid(resident, NULL, WNOHANG), 0);
}
