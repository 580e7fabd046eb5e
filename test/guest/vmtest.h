/* Tests that run in the guest. Each gets a process and a pool of its own; runner.c checks that it
 * leaves nothing behind. */
#ifndef VMTEST_H
#define VMTEST_H

#include <fcntl.h>
#include <pagelab.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

struct test {
    const char *name;
    uint32_t frames;
    void (*body)(void);
    struct test *next;
};

void test_register(struct test *test);

#define TEST(name, frames)                                                                         \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void register_##name(void)                                 \
    {                                                                                              \
        static struct test test = {#name, frames, name, NULL};                                     \
        test_register(&test);                                                                      \
    }                                                                                              \
    static void name(void)

_Noreturn void fail_at(const char *file, int line, const char *what, long found, long expected);

#define EQUAL(found, expected)                                                                     \
    do {                                                                                           \
        long found_value = (long)(found);                                                          \
        long expected_value = (long)(expected);                                                    \
        if (found_value != expected_value)                                                         \
            fail_at(__FILE__, __LINE__, #found, found_value, expected_value);                      \
    } while (0)
#define CHECK(condition) EQUAL(!!(condition), 1)
/* The call returns -1 with this errno. */
#define FAILS(call, error) EQUAL((long)(call) == -1 ? errno : 0, error)

/* Runs a statement in a new process, and gives its pid. */
#define SPAWN(...)                                                                                 \
    __extension__({                                                                                \
        pid_t spawned = fork();                                                                    \
        CHECK(spawned >= 0);                                                                       \
        if (spawned == 0) {                                                                        \
            __VA_ARGS__;                                                                           \
            _exit(0);                                                                              \
        }                                                                                          \
        spawned;                                                                                   \
    })
#define SUCCEEDS(...)        EQUAL(outcome(SPAWN(__VA_ARGS__)), 0)
#define DIES_OF(signal, ...) EQUAL(outcome(SPAWN(__VA_ARGS__)), -(signal))

/* Waits for a child. Returns its exit status, or its signal negated. */
int outcome(pid_t child);

#define PAGES(count) ((size_t)(count)*PAGE_SIZE)
#define READ_WRITE   (PROT_READ | PROT_WRITE)

char *map_private(size_t pages);
char *map_shared(size_t pages);
/* A mapping with a pool of its own, so that the counts are of its pages alone. */
char *map_in_pool(size_t pages, const char *policy, uint32_t frames, uint32_t cluster, int *pool);
void page_out(void *memory, size_t pages);

/* Marks both ends of each page with its address and `version`; version 0 is a zero page. */
void stamp(char *memory, size_t pages, uint64_t version);
void verify(const char *memory, size_t pages, uint64_t version);
char peek(const void *address);
void poke(void *address);

extern int test_pool;
extern const char *test_policy;

int new_pool(const char *policy, uint32_t frames, uint32_t cluster);
void reconfigure(int pool, const char *policy, uint32_t frames);
struct pool_info pool_now(int pool);
struct system_info system_now(void);
struct page_info page_now(const void *address);
void await_state(pid_t pid, enum process_state state);
void expect_consistent(void);

#endif
