/* The kernel is loaded just after OpenSBI and runs at that address's place in the direct map
 * (kernel/arch/layout.h). */
OUTPUT_ARCH(riscv)
ENTRY(physical_entry)

physical_entry = 0x80200000;
direct_map = 0xffffffc000000000;

PHDRS
{
    text PT_LOAD FLAGS(5);
    data PT_LOAD FLAGS(6);
}

SECTIONS
{
    . = direct_map + physical_entry;
    .text : AT(physical_entry) {
        KEEP(*(.text.boot))
        *(.text.hot .text.hot.*)
        *(.text .text.*)
    } :text
    text_end = .;
    .rodata : { *(.rodata .rodata.* .srodata .srodata.*) } :text

    /* QEMU slows every store to a page that holds code, so data starts on a page of its own. */
    . = ALIGN(4096);
    policies : { KEEP(*(policies)) } :data
    .data : { *(.data .data.* .sdata .sdata.*) } :data
    .bss : ALIGN(8) {
        bss_start = .;
        *(.sbss .sbss.*)
        *(SORT_BY_ALIGNMENT(.bss) SORT_BY_ALIGNMENT(.bss.*) COMMON)
        . = ALIGN(4096);
    } :data
    kernel_end = .;

    /DISCARD/ : { *(.eh_frame .note .note.*) }
}
