# The kernel, build/kernel.elf.

# picolibc supplies headers, snprintf, qsort and the string functions.
KERNEL_FLAGS = $(TARGET_FLAGS) -std=c11 -O2 -g -D_DEFAULT_SOURCE -DPICOLIBC_INTEGER_PRINTF_SCANF \
	-ffunction-sections -fdata-sections -msmall-data-limit=128 \
	-fno-omit-frame-pointer -fno-stack-protector $(WARNINGS) $(INCLUDES)
KERNEL_SOURCES := $(wildcard kernel/*.c kernel/*/*.c kernel/*/*.S kernel/policy/engine/*.c)
KERNEL_OBJECTS := $(KERNEL_SOURCES:%=$(BUILD)/kernel/%.o)

# Under QEMU every return from a function is a search for translated code. So the files that a
# page fault passes through are optimised together, which inlines their small functions.
FAULT_PATH := $(filter $(addprefix $(BUILD)/kernel/kernel/,vm/% sched/% proc/trap.% lib/pages.% \
	lib/slab.% arch/sv39.% arch/clock.% dev/disk.% dev/virtio.% dev/plic.% \
	policy/engine/frames.% policy/engine/accessors.%),$(KERNEL_OBJECTS))
KERNEL_PARTS := $(BUILD)/kernel/fault-path.o $(filter-out $(FAULT_PATH),$(KERNEL_OBJECTS))
INLINING := -flto --param max-inline-insns-auto=60 --param inline-unit-growth=200

$(FAULT_PATH): KERNEL_FLAGS += $(INLINING)
$(BUILD)/kernel/fault-path.o: $(FAULT_PATH)
	$(call say,LINK)
	$(TARGET_CC) $(filter-out --specs=% -DPICOLIBC%,$(KERNEL_FLAGS)) $(INLINING) -flto-partition=one \
		-r -nostdlib -flinker-output=nolto-rel $(FAULT_PATH) -o $@

$(BUILD)/kernel/%.o: %
	@mkdir -p $(@D)
	$(call say,CC)
	$(TARGET_CC) $(KERNEL_FLAGS) -MMD -MP -c $< -o $@

# The kernel names its own functions in a backtrace, so it is linked twice: with an empty table of
# them, and then with the table of that first link. The table lies after the code and moves none.
KERNEL_SYMBOLS := $(BUILD)/kernel/symbols.c
link_kernel = $(TARGET_CC) $(KERNEL_FLAGS) -nostartfiles -T linker.ld $(KERNEL_PARTS) \
	$(KERNEL_SYMBOLS) -o $(1)

$(BUILD)/kernel.elf: $(KERNEL_PARTS) linker.ld scripts/symbols
	$(call say,LINK)
	scripts/symbols < /dev/null > $(KERNEL_SYMBOLS)
	$(call link_kernel,$(BUILD)/kernel/first.elf)
	$(TOOLPREFIX)nm -n $(BUILD)/kernel/first.elf | scripts/symbols > $(KERNEL_SYMBOLS)
	$(call link_kernel,$@)

-include $(KERNEL_OBJECTS:.o=.d)
