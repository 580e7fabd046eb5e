# libFuzzer programs: test/fuzz/NAME.c, which #includes the sources that it tests, becomes
# build/fuzz/NAME. test/test_fuzz.py runs each briefly; `make fuzz` runs each for FUZZ_SECONDS.

FUZZ_CC ?= clang
FUZZ_SECONDS ?= 60
FUZZ_FLAGS := -std=c11 -D_GNU_SOURCE -O1 -g -fsanitize=fuzzer,address,undefined \
	-fno-sanitize-recover=all $(WARNINGS) $(INCLUDES)

$(BUILD)/fuzz/%: test/fuzz/%.c
	@mkdir -p $(@D)
	$(FUZZ_CC) $(FUZZ_FLAGS) -MMD -MP -MF $@.d -MT $@ $< -o $@

.PHONY: fuzz
fuzz: all
	FUZZ_SECONDS=$(FUZZ_SECONDS) $(PYTEST) test/test_fuzz.py

-include $(wildcard $(BUILD)/fuzz/*.d)

# QEMU pads its dump to a megabyte; the tree's own size is the second word of its header.
$(BUILD)/fuzz/fdt: $(BUILD)/fuzz/virt.dtb
$(BUILD)/fuzz/virt.dtb:
	@mkdir -p $(@D)
	"$${QEMU:-qemu-system-riscv64}" -machine virt,dumpdtb=$@ -nodefaults -display none \
		-kernel Makefile -append policy=clock 2> /dev/null
	truncate -s $$(($$(od -An -j4 -N4 -tu4 --endian=big $@))) $@
