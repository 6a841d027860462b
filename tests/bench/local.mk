# make bench [CACHESIM=/path/to/cachesim] [BASELINE=/path/to/vodemu] [BENCH='PART...']
# Debian's own interpreter is the one that sees python3-scipy.
BENCH_INTERPRETER = /usr/bin/python3
EXTRA_DIST += tests/bench/bench.py tests/bench/measure.py tests/bench/predictions.py \
	tests/bench/real_caches.py

.PHONY: bench predictions
bench: vodemu$(EXEEXT)
	@$(srcdir)/bootstrap install-packages python3-scipy time
	@$(BENCH_INTERPRETER) -B $(srcdir)/tests/bench/bench.py --vodemu vodemu$(EXEEXT) \
		--cachesim '$(CACHESIM)' --baseline '$(BASELINE)' \
		--data "$${VODEMU_TEST_DATA-$(srcdir)/../shared}" $(BENCH)

# make predictions [PREDICTIONS='--caches varnish --days 14']
predictions: vodemu$(EXEEXT)
	@$(PYTHON) -B $(srcdir)/tests/bench/predictions.py --vodemu vodemu$(EXEEXT) \
		--data "$${VODEMU_TEST_DATA-$(srcdir)/../shared}" $(PREDICTIONS)
