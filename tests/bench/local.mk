# make bench [CACHESIM=/path/to/cachesim] [BASELINE=/path/to/vodemu] [BENCH='PART...']
# Debian's own interpreter is the one that sees python3-scipy.
BENCH_INTERPRETER = /usr/bin/python3
EXTRA_DIST += tests/bench/bench.py tests/bench/measure.py

.PHONY: bench
bench: vodemu$(EXEEXT)
	@$(srcdir)/bootstrap install-packages python3-scipy time
	@$(BENCH_INTERPRETER) -B $(srcdir)/tests/bench/bench.py --vodemu vodemu$(EXEEXT) \
		--cachesim '$(CACHESIM)' --baseline '$(BASELINE)' \
		--data "$${VODEMU_TEST_DATA-$(srcdir)/../shared}" $(BENCH)
