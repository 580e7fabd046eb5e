/* The exec family, and system(). There is one directory, so there is no path to search. */
#include <pagelab.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

int execv(const char *path, char *const argv[])
{
    return (int)PAGELAB_CALL(SYS_EXEC, path, argv);
}

int execve(const char *path, char *const argv[], char *const environment[])
{
    (void)environment;
    return execv(path, argv);
}

/* As POSIX asks, an executable file that is not a program is given to the shell. */
int execvp(const char *path, char *const argv[])
{
    struct stat file;

    execv(path, argv);
    if (errno != ENOEXEC || !argv[0] || stat(path, &file) < 0)
        return -1;
    if (!(file.st_mode & S_IXUSR))
        return (int)pagelab_result(-EACCES);

    int count = 0;
    while (argv[count])
        count++;
    const char *words[count + 3];
    words[0] = "sh";
    words[1] = "--";
    words[2] = path;
    for (int i = 1; i <= count; i++)
        words[i + 2] = argv[i];
    return execv("sh", (char *const *)words);
}

static int exec_list(int (*exec)(const char *, char *const[]), const char *path, const char *first,
                     va_list rest)
{
    va_list counting;
    int count = 0;

    va_copy(counting, rest);
    for (const char *word = first; word; word = va_arg(counting, const char *))
        count++;
    va_end(counting);

    const char *words[count + 1];
    words[0] = first;
    for (int i = 1; i <= count; i++)
        words[i] = va_arg(rest, const char *);
    return exec(path, (char *const *)words);
}

int execl(const char *path, const char *first, ...)
{
    va_list rest;
    va_start(rest, first);
    int result = exec_list(execv, path, first, rest);
    va_end(rest);
    return result;
}

int execlp(const char *path, const char *first, ...)
{
    va_list rest;
    va_start(rest, first);
    int result = exec_list(execvp, path, first, rest);
    va_end(rest);
    return result;
}

int system(const char *line)
{
    int status;

    if (!line)
        return 1; /* "is there a shell?" */
    pid_t child = fork();
    if (child == 0) {
        execl("sh", "sh", "-c", line, (char *)NULL);
        _exit(EXIT_NOT_FOUND);
    }
    return child < 0 || waitpid(child, &status, 0) < 0 ? -1 : status;
}
