/* Makes a source file's text a string in the program. mk/host.mk has the object depend on it. */
#ifndef TOOLS_SUPPORT_EMBED_H
#define TOOLS_SUPPORT_EMBED_H

/* `path` is from the top of the tree. */
#define EMBED(name, path)                                                                          \
    __asm__(".pushsection .rodata\n"                                                               \
            ".globl " #name "\n" #name ":\n"                                                       \
            ".incbin \"" path "\"\n"                                                               \
            ".byte 0\n"                                                                            \
            ".popsection");                                                                        \
    extern const char name[]

#endif
