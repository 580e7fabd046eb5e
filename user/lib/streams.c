/* The standard streams, and a list of all open ones, which picolibc does not keep and which
 * fflush(NULL) and exit() need. */
#include <pagelab.h>
#include <stdio-bufio.h>
#include <stdio.h>
#include <unistd.h>

#define STANDARD_STREAM(descriptor, buffer, direction)                                             \
    FDEV_SETUP_BUFIO(descriptor, buffer, sizeof(buffer), read, write, lseek, close, direction, 0)

enum { STANDARD_COUNT = 3 };

static char input_buffer[BUFSIZ], output_buffer[BUFSIZ], error_buffer[1];
static struct __file_bufio standard[STANDARD_COUNT] = {
    STANDARD_STREAM(STDIN_FILENO, input_buffer, __SRD),
    STANDARD_STREAM(STDOUT_FILENO, output_buffer, __SWR),
    STANDARD_STREAM(STDERR_FILENO, error_buffer, __SWR),
};

FILE *const stdin = (FILE *)&standard[STDIN_FILENO];
FILE *const stdout = (FILE *)&standard[STDOUT_FILENO];
FILE *const stderr = (FILE *)&standard[STDERR_FILENO];

static FILE *opened[DESCRIPTOR_MAX]; /* by fdopen() and fopen(), in any order */

/* picolibc's own would free() the stream. */
static int close_standard(FILE *stream)
{
    int flushed = fflush(stream);
    return close(fileno(stream)) < 0 ? EOF : flushed;
}

static int close_opened(FILE *stream)
{
    for (int i = 0; i < DESCRIPTOR_MAX; i++) {
        if (opened[i] == stream)
            opened[i] = NULL;
    }
    return __bufio_close(stream);
}

/* The linker sends every call of fdopen() here, fopen()'s too. */
FILE *__real_fdopen(int descriptor, const char *mode);
FILE *__wrap_fdopen(int descriptor, const char *mode);

FILE *__wrap_fdopen(int descriptor, const char *mode)
{
    for (int i = 0; i < DESCRIPTOR_MAX; i++) {
        if (opened[i])
            continue;
        opened[i] = __real_fdopen(descriptor, mode);
        if (opened[i])
            ((struct __file_close *)opened[i])->close = close_opened;
        return opened[i];
    }
    errno = EMFILE;
    return NULL;
}

static int flush_one(FILE *stream)
{
    if (!stream->flush || stream->flush(stream) >= 0)
        return 0;
    stream->flags |= __SERR;
    return EOF;
}

int fflush(FILE *stream)
{
    if (stream)
        return flush_one(stream);

    int result = flush_one(stdout) | flush_one(stderr);
    for (int i = 0; i < DESCRIPTOR_MAX; i++) {
        if (opened[i] && (opened[i]->flags & __SWR))
            result |= flush_one(opened[i]);
    }
    return result;
}

/* These two have the priority that runs first before main() and last after it. */
__attribute__((constructor(101))) static void streams_start(void)
{
    struct file_info output;

    for (int i = 0; i < STANDARD_COUNT; i++)
        standard[i].xfile.cfile.close = close_standard;
    /* Someone may be watching the console of a batch boot too. */
    if (file_info(STDOUT_FILENO, &output) == 0 && output.kind != FILE_PIPE)
        standard[STDOUT_FILENO].bflags |= __BLBF;
}

__attribute__((destructor(101))) static void streams_finish(void)
{
    fflush(NULL);
}
