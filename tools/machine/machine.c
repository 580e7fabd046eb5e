#include "tools/machine/machine.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/time.h>
#include <unistd.h>

#include "common/terminal.h"
#include "tools/home.h"
#include "tools/machine/extra.h"
#include "tools/machine/outbox.h"
#include "tools/output.h"
#include "tools/scratch.h"

#define MIB            (1UL << 20)
#define MEMORY_MIN     (16 * MIB)
#define MEMORY_DEFAULT (128 * MIB)
#define MEMORY_MAX     (4096 * MIB)
#define SWAP_DEFAULT   (256 * MIB)
#define SWAP_MAX       (128UL << 30)
#define TIMEOUT_MAX    1e7 /* seconds */

/* Generous figures for what the kernel itself takes. */
#define KERNEL_BYTES           (32 * MIB)
#define KERNEL_BYTES_PER_FRAME 320
#define KERNEL_BYTES_PER_SLOT  32 /* with the page tables of the pages in them */

static const char *memory_text, *swap_text, *timeout_text;
static struct cli_list added_files;

const struct cli_option machine_options[] = {
    {"mem", 0, "SIZE", "memory, 16M to 4G (default 128M, or what the frames need)",
     .text = &memory_text},
    {"swap", 0, "SIZE", "the swap disk (default 256M, or what a string needs)", .text = &swap_text},
    {"timeout", 0, "SECONDS", "stop after this long, with exit status 124", .text = &timeout_text},
    {"add", 0, "FILE", "put a file in the guest, under its base name; may be repeated",
     .list = &added_files},
    {0},
};

static uint64_t memory_size, swap_size;

/* ---- Leaving nothing behind ---- */

static char timeout_message[80];

static void clean_up(void)
{
    qemu_kill();
    serial_restore_terminal();
}

static void on_signal(int number)
{
    clean_up();
    if (number == SIGALRM) {
        (void)!write(STDERR_FILENO, timeout_message, strlen(timeout_message));
        _exit(EXIT_TIMED_OUT);
    }
    signal(number, SIG_DFL);
    raise(number);
}

static void arrange_clean_up(void)
{
    static const int endings[] = {SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM};
    for (size_t i = 0; i < sizeof endings / sizeof endings[0]; i++) {
        if (signal(endings[i], on_signal) == SIG_IGN) /* as under nohup */
            signal(endings[i], SIG_IGN);
    }
    signal(SIGCHLD, SIG_DFL); /* or QEMU's exit status would be lost */
    signal(SIGXFSZ, SIG_IGN); /* a write past `ulimit -f` then fails, and is reported */
    atexit(clean_up);
}

static void start_timeout(void)
{
    char *end;
    double seconds = strtod(timeout_text, &end);
    if (end == timeout_text || (*end && strcmp(end, "s") != 0) ||
        !(seconds >= 0 && seconds <= TIMEOUT_MAX))
        cli_fail("--timeout must be a number of seconds, or 0 for none, not '%s'", timeout_text);

    long microseconds = (long)ceil(seconds * 1e6);
    struct itimerval timer = {.it_value = {microseconds / 1000000, microseconds % 1000000}};
    snprintf(timeout_message, sizeof timeout_message, "pagelab: timed out after %g s\n", seconds);
    signal(SIGALRM, on_signal);
    setitimer(ITIMER_REAL, &timer, NULL);
}

/* ---- Sizes ---- */

static uint64_t whole_mib(uint64_t bytes)
{
    return (bytes + MIB - 1) / MIB;
}

static void size_swap(uint64_t pages)
{
    uint64_t needed = pages * PAGE_SIZE;
    if (needed > SWAP_MAX / 2 || needed > scratch_free_bytes())
        cli_fail("%lu pages need %luM of swap, but the limit is %luM and %s has %luM free", pages,
                 whole_mib(needed), SWAP_MAX / 2 / MIB, scratch_folder(),
                 scratch_free_bytes() / MIB);

    swap_size = needed > SWAP_DEFAULT / 2 ? whole_mib(2 * needed) * MIB : SWAP_DEFAULT;
    if (swap_text)
        swap_size = cli_size("--swap", swap_text, 0, SWAP_MAX);
    if (swap_size > 0 && swap_size < needed)
        cli_fail("%lu pages do not fit in --swap %s; they need %luM", pages, swap_text,
                 whole_mib(needed));
}

static void size_memory(uint64_t frames)
{
    uint64_t wanted = KERNEL_BYTES + frames * (PAGE_SIZE + KERNEL_BYTES_PER_FRAME) +
                      swap_size / PAGE_SIZE * KERNEL_BYTES_PER_SLOT;
    wanted += wanted / 6; /* the kernel keeps an eighth from all pools */
    memory_size = wanted < MEMORY_DEFAULT ? MEMORY_DEFAULT
                  : wanted < MEMORY_MAX   ? whole_mib(wanted) * MIB
                                          : MEMORY_MAX;
    if (memory_text)
        memory_size = cli_size("--mem", memory_text, MEMORY_MIN, MEMORY_MAX);
    if (frames * PAGE_SIZE >= memory_size)
        cli_fail("%lu frames do not fit in %luM of memory (--mem, at most 4G)", frames,
                 memory_size / MIB);
}

/* Were one of them closed, a disk or a pipe would take its number. */
static void open_standard_descriptors(void)
{
    int descriptor;
    while ((descriptor = open("/dev/null", O_RDONLY)) >= 0 && descriptor <= STDERR_FILENO)
        continue;
    close(descriptor);
}

void machine_configure(uint64_t frames, uint64_t swap_pages)
{
    open_standard_descriptors();
    size_swap(swap_pages);
    size_memory(frames);
    arrange_clean_up();
    if (timeout_text)
        start_timeout();
    extra_add_files(&added_files);
}

void machine_check_output(const char *path)
{
    output_check(path);
    for (int i = 0; i < added_files.count; i++)
        output_check_apart(path, added_files.items[i]);
}

/* ---- Booting ---- */

void boot_argument(struct boot_arguments *arguments, const char *format, ...)
{
    va_list values;
    size_t used = strlen(arguments->text);
    if (used > 0)
        arguments->text[used++] = ' ';
    va_start(values, format);
    vsnprintf(arguments->text + used, sizeof arguments->text - used - 1, format, values);
    va_end(values);
}

void boot_argument_policy(struct boot_arguments *arguments, const char *spec)
{
    char packed[SPEC_SIZE] = "";
    for (size_t length = 0; *spec && length < SPEC_SIZE - 1; spec++) {
        if (!isspace((unsigned char)*spec))
            packed[length++] = *spec;
    }
    boot_argument(arguments, "policy=%s", packed);
}

void boot_arguments_describe_terminal(struct boot_arguments *arguments)
{
    struct winsize size;
    boot_argument(arguments, "columns=%d color=%d", terminal_columns(), terminal_has_color());
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row > 0)
        boot_argument(arguments, "rows=%d", size.ws_row);
}

static struct qemu_serial start(const struct boot_arguments *arguments, FILE *extra, FILE *future,
                                FILE *outbox)
{
    FILE *fs = fopen(home_path(HOME_FS), "re");
    if (!fs)
        cli_exit(EXIT_BROKEN, "cannot open %s: %s", home_path(HOME_FS), strerror(errno));
    FILE *swap = swap_size ? scratch_create() : NULL;
    if (swap)
        scratch_make_disk(swap, swap_size);

    const struct qemu_disk disks[] = {
        {"fs", fs, false},         {"swap", swap, true},     {"extra", extra, false},
        {"future", future, false}, {"outbox", outbox, true}, {0},
    };
    struct qemu_serial line =
        qemu_start(&(struct qemu_machine){memory_size, arguments->text, disks});
    fclose(fs);
    if (swap)
        fclose(swap);
    return line;
}

int machine_boot_console(const struct boot_arguments *arguments)
{
    FILE *extra = added_files.count ? extra_disk(NULL, 0) : NULL;
    if (isatty(STDIN_FILENO))
        signal(SIGINT, on_signal); /* Ctrl-] must work even if we were started to ignore SIGINT */
    serial_serve_console(start(arguments, extra, NULL, NULL));
    return qemu_wait();
}

int machine_boot_batch(const struct batch_boot *boot, const struct iovec *job, size_t pieces,
                       FILE **outbox)
{
    struct boot_arguments arguments = {"batch=1 init=" JOB_RUNNER};
    boot_argument(&arguments, "%s", boot->arguments.text);
    *outbox = outbox_create();

    FILE *extra = extra_disk(job, pieces);
    int status = serial_serve_batch(start(&arguments, extra, boot->future, *outbox), boot->outputs);
    int qemu_status = qemu_wait();
    if (status < 0 && qemu_status == EXIT_BAD_INPUT) /* the kernel refused to boot, and said why */
        exit(EXIT_BAD_INPUT);
    if (status < 0)
        cli_exit(EXIT_BROKEN, "the machine stopped before the kernel had finished");
    return status;
}
