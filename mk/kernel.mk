# The kernel, build/kernel.elf.

TOOLPREFIX ?= riscv64-unknown-elf-
TARGET_CC = $(TOOLPREFIX)gcc
TARGET_FLAGS = -march=rv64imac -misa-spec=2.2 -mabi=lp64 -mcmodel=medany --specs=picolibc.specs

# picolibc supplies headers, snprintf, qsort and the string functions.
KERNEL_FLAGS = $(TARGET_FLAGS) -std=c11 -O2 -g -D_DEFAULT_SOURCE -DPICOLIBC_INTEGER_PRINTF_SCANF \
	-fno-omit-frame-pointer -fno-stack-protector $(WARNINGS) $(INCLUDES)
KERNEL_SOURCES := $(wildcard kernel/*.c kernel/*/*.c kernel/*/*.S kernel/policy/engine/*.c)
KERNEL_OBJECTS := $(KERNEL_SOURCES:%=$(BUILD)/kernel/%.o)

$(BUILD)/kernel/%.o: %
	@mkdir -p $(@D)
	$(TARGET_CC) $(KERNEL_FLAGS) -MMD -MP -c $< -o $@

$(BUILD)/kernel.elf: $(KERNEL_OBJECTS) linker.ld
	$(TARGET_CC) $(KERNEL_FLAGS) -nostartfiles -T linker.ld $(KERNEL_OBJECTS) -o $@

-include $(KERNEL_OBJECTS:.o=.d)
