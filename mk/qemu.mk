# Booting to the shell. scripts/qemu reads its settings from the environment.

.PHONY: qemu qemu-gdb
GDB_SOCKET := $(BUILD)/gdb.socket

qemu qemu-gdb: $(BUILD)/kernel.elf fs.img

qemu:
	scripts/qemu $(BUILD)/kernel.elf fs.img

qemu-gdb:
	@echo 'Waiting for the debugger. In another terminal: gdb-multiarch -x scripts/gdbinit'
	scripts/qemu $(BUILD)/kernel.elf fs.img -S -gdb unix:$(GDB_SOCKET),server=on,wait=off
