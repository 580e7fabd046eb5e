/* The kernel's device-tree reader. The seed is QEMU's tree for the virt machine, which
 * mk/fuzz.mk has it dump.
 * Seeds: build/fuzz/virt.dtb */
#include "arch/fdt.c"

#include <assert.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct platform platform;
    if (fdt_read(data, size, &platform)) {
        assert(platform.virtio_count <= VIRTIO_SLOTS);
        assert(strlen(platform.arguments) <= BOOT_ARGUMENTS_MAX);
    }
    return 0;
}
