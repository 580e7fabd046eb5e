/* From crt0.S to main(), and the environment. */
#include <pagelab.h>
#include <stdlib.h>

int main(int argc, char **argv, char **environment);
void __libc_init_array(void);
_Noreturn void __start_program(int argc, char **argv);

/* exec passes no environment, so each program starts with what the console calls for. */
static char *first_environment[2];
char **environ = first_environment;

void __start_program(int argc, char **argv)
{
    if (console_control(CONSOLE_COLOR, 0) == 0)
        first_environment[0] = "NO_COLOR=1";
    __libc_init_array();
    exit(main(argc, argv, environ));
}
