/* The guest's malloc: blocks never overlap, space is used again, and idle pages stay untouched. */
#include <assert.h>
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { SLOTS = 300, STEPS = 30000 };

static struct {
    unsigned char *bytes;
    size_t size;
} slots[SLOTS];

static long faults(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_minflt + usage.ru_majflt;
}

static void expect(const unsigned char *bytes, size_t size, int value)
{
    for (size_t i = 0; i < size; i++)
        assert(bytes[i] == (unsigned char)value);
}

static void test_large_blocks_are_not_touched(void)
{
    long before = faults();
    char *zeros = calloc(1 << 30, 1), *grown = realloc(malloc(1 << 30), 3UL << 30);

    assert(zeros && grown && zeros[12345678] == 0);
    free(grown);
    free(zeros);
    assert(faults() - before < 16);
}

static void test_refusals(void)
{
    volatile size_t huge = SIZE_MAX, crooked = 24;
    void *kept = malloc(1);

    assert(!malloc(huge) && errno == ENOMEM && !calloc(huge / 2, 4));
    assert(!aligned_alloc(crooked, 48) && errno == EINVAL);
    assert(!realloc(kept, huge - 8));
    free(kept);
}

static void take_step(int slot)
{
    size_t size = (size_t)rand() % (rand() % 16 ? 200 : 20000), old = slots[slot].size;
    size_t alignment = 16UL << rand() % 9;
    unsigned char *bytes = slots[slot].bytes;
    int choice = rand() % 4;

    expect(bytes, old, slot);
    if (choice == 0) {
        bytes = realloc(bytes, size);
        expect(bytes, size < old ? size : old, slot);
    } else {
        free(bytes);
        bytes = choice == 1   ? malloc(size)
                : choice == 2 ? calloc(size, 1)
                              : aligned_alloc(alignment, size);
        expect(bytes, choice == 2 ? size : 0, 0);
    }
    assert(bytes && (uintptr_t)bytes % (choice == 3 ? alignment : 16) == 0);
    slots[slot].bytes = memset(bytes, slot, size);
    slots[slot].size = size;
}

static void test_random_use(void)
{
    unsigned char *own = NULL;

    for (int step = 0; step < STEPS; step++) {
        take_step(rand() % SLOTS);
        if (step == 100) /* the program may move the end of the heap too */
            own = memset(sbrk(1001), 'x', 1001);
    }
    expect(own, 1001, 'x');
}

int main(void)
{
    char *start = sbrk(0);

    test_random_use();
    assert((char *)sbrk(0) - start < 2 << 20); /* of some 20 MiB asked for in all */
    test_refusals();
    test_large_blocks_are_not_touched();
    puts("ok");
    return 0;
}
