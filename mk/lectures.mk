# The lectures, run and rendered.

.PHONY: lectures
lectures: all
	$(BUILD)/pagelab lecture docs/lectures -o $(BUILD)/lectures
