#include "proc/elf.h"

#include <elf.h>
#include <string.h>

#include "lib/util.h"

/* From the RISC-V ELF psABI. User mode has no floating-point unit here. */
enum { MACHINE_RISCV = 243, FLAGS_HARD_FLOAT = 6 };

static bool is_ours(const Elf64_Ehdr *header)
{
    return memcmp(header->e_ident, ELFMAG, SELFMAG) == 0 &&
           header->e_ident[EI_CLASS] == ELFCLASS64 && header->e_ident[EI_DATA] == ELFDATA2LSB &&
           header->e_type == ET_EXEC && header->e_machine == MACHINE_RISCV &&
           !(header->e_flags & FLAGS_HARD_FLOAT) && header->e_phentsize == sizeof(Elf64_Phdr);
}

static bool fits(uint64_t start, uint64_t size, uint64_t limit)
{
    return start <= limit && size <= limit - start;
}

static bool add_segment(struct program *program, const Elf64_Phdr *header, uint64_t file_size,
                        uint64_t ceiling)
{
    int count = program->segment_count;
    uint64_t floor = count > 0 ? program->segments[count - 1].end : USER_START;
    if (count == SEGMENTS_MAX || header->p_vaddr < floor ||
        !fits(header->p_vaddr, header->p_memsz, ceiling) || header->p_filesz > header->p_memsz)
        return false;
    /* To be paged from the file, a byte must lie at the same place in its page in both. */
    if (header->p_filesz > 0 && (!fits(header->p_offset, header->p_filesz, file_size) ||
                                 (header->p_vaddr - header->p_offset) % PAGE_SIZE != 0))
        return false;

    struct segment *segment = &program->segments[program->segment_count++];
    segment->start = page_floor(header->p_vaddr);
    segment->end = page_ceiling(header->p_vaddr + header->p_memsz);
    segment->offset = page_floor(header->p_offset);
    segment->zero_from = header->p_vaddr + header->p_filesz;
    if (header->p_filesz == 0)
        segment->zero_from = segment->start;
    else if (header->p_filesz == header->p_memsz)
        segment->zero_from = segment->end;
    segment->protection = (header->p_flags & PF_R ? PROT_READ : 0) |
                          (header->p_flags & PF_W ? PROT_WRITE : 0) |
                          (header->p_flags & PF_X ? PROT_EXEC : 0);
    return true;
}

bool elf_read(const void *head, size_t head_size, uint64_t file_size, uint64_t ceiling,
              struct program *program)
{
    Elf64_Ehdr header;
    Elf64_Phdr part;

    if (head_size < sizeof header)
        return false;
    memcpy(&header, head, sizeof header);
    if (!is_ours(&header) || !fits(header.e_phoff, header.e_phnum * sizeof part, head_size))
        return false;

    *program = (struct program){.entry = header.e_entry};
    for (size_t i = 0; i < header.e_phnum; i++) {
        memcpy(&part, (const char *)head + header.e_phoff + i * sizeof part, sizeof part);
        if (part.p_type == PT_INTERP || part.p_type == PT_DYNAMIC)
            return false;
        if (part.p_type == PT_LOAD && part.p_memsz > 0 &&
            !add_segment(program, &part, file_size, ceiling))
            return false;
    }
    return program->segment_count > 0;
}
