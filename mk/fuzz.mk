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
	FUZZ_SECONDS=$(FUZZ_SECONDS) /usr/bin/python3 -m pytest test/test_fuzz.py

-include $(wildcard $(BUILD)/fuzz/*.d)
