/* kill, for programs that run it without a shell. */
#include <string.h>

#include "user/support/kill.h"

int main(int argc, char **argv)
{
    /* -9 and -GROUP are not options, so the parser is shown nothing but --help. */
    cli_parse(&kill_cli, argc > 1 && !strcmp(argv[1], "--help") ? 2 : 0, (char *[]){"", argv[1]});
    return kill_run(argc, argv, NULL);
}
