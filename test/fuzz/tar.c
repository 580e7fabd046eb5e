/* The kernel's reader of tar headers.
 * Seeds: fs.img */
#include "fs/tar.c"

#include <assert.h>
#include <stdio.h>

static void try_block(const uint8_t block[TAR_BLOCK])
{
    struct tar_member member;
    if (tar_read_header(block, &member) || member.kind == TAR_END)
        return;
    assert(memchr(member.name, '\0', sizeof member.name));
    assert(member.size < 1UL << 36 && member.mode <= 0777);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uint8_t block[TAR_BLOCK] = {0};
    char *checksum = ((struct header *)block)->checksum;
    unsigned sum = 0;

    memcpy(block, data, size < TAR_BLOCK ? size : TAR_BLOCK);
    try_block(block);

    /* Again with a right checksum, which a random change would hardly ever have. */
    memset(checksum, ' ', 8);
    for (size_t i = 0; i < TAR_BLOCK; i++)
        sum += block[i];
    snprintf(checksum, 8, "%06o", sum);
    try_block(block);
    return 0;
}
