# Every test/bench/bench_*.py prints tables in Markdown. BENCH=kernel, sim or thrash runs one.

.PHONY: bench
bench: all
	for script in test/bench/bench_$(or $(BENCH),*).py; do \
		PYTHONDONTWRITEBYTECODE=1 $(PYTHON) $$script || exit; echo; done
