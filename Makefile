VERSION := 0.1.0
BUILD := build
WARNINGS := -Wall -Wextra $(if $(WERROR),-Werror)
INCLUDES := -I. -Ikernel

# Compiled for every machine: the kernel, the guest's programs and the host.
POLICY_SOURCES := $(wildcard kernel/policy/*.c kernel/policy/engine/*.c)
PORTABLE_SOURCES := $(POLICY_SOURCES) kernel/lib/nearest.c kernel/lib/number.c
COMMON_SOURCES := $(wildcard common/*.c common/*/*.c)

.DEFAULT_GOAL := all
.PHONY: all
include $(wildcard mk/*.mk)
all: $(BUILD)/pagelab
