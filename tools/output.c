#include "tools/output.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "abi.h"
#include "common/cli.h"
#include "common/text.h"

static _Noreturn void fail(int status, const char *path, int error)
{
    cli_exit(status, "cannot write '%s': %s", path, strerror(error));
}

void output_check(const char *path)
{
    struct stat file;
    bool exists = stat(path, &file) == 0;
    if (!exists && (errno != ENOENT || !*path))
        fail(EXIT_BAD_INPUT, path, errno);
    if (exists && S_ISDIR(file.st_mode))
        fail(EXIT_BAD_INPUT, path, EISDIR);

    char *copy = text_format("%s", path);
    if (access(exists ? path : dirname(copy), W_OK) != 0)
        fail(EXIT_BAD_INPUT, path, errno);
    free(copy);
}

void output_check_apart(const char *path, const char *input)
{
    struct stat written, read;
    if (stat(path, &written) == 0 && stat(input, &read) == 0 && S_ISREG(read.st_mode) &&
        written.st_dev == read.st_dev && written.st_ino == read.st_ino)
        cli_fail("'%s' is the input, and would be overwritten; choose another name", path);
}

FILE *output_open(const char *path)
{
    FILE *file = fopen(path, "w");
    if (!file)
        fail(EXIT_BAD_INPUT, path, errno);
    return file;
}

void output_close(FILE *file, const char *path)
{
    bool failed = ferror(file);
    if (fclose(file) != 0 || failed)
        fail(EXIT_BROKEN, path, errno);
}
