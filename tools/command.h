/* A subcommand of pagelab. Each is defined in its own file; the linker gathers them. */
#ifndef TOOLS_COMMAND_H
#define TOOLS_COMMAND_H

struct command {
    const char *name;
    int rank; /* its place in `pagelab help` */
    const char *summary;
    int (*main)(int argc, char **argv); /* argv[0] is the subcommand's name */
};

#define COMMAND(id)                                                                                \
    static const struct command id##_command;                                                      \
    static const struct command *const id##_entry __attribute__((used, section("commands"))) =     \
        &id##_command;                                                                             \
    static const struct command id##_command

#endif
