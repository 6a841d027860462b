FUZZ_FILES = tests/fuzz/logs.c tests/fuzz/readers.c tests/fuzz/targets.c tests/fuzz/vary.c cli/options/scenario_file.c \
	cli/options/sweep_grid.c

check_PROGRAMS += tests/fuzz/test_replay
tests_fuzz_test_replay_SOURCES = tests/fuzz/test_replay.c tests/fuzz/targets.h $(FUZZ_FILES)
EXTRA_DIST += tests/fuzz/fuzzer.c tests/fuzz/inputs tests/fuzz/run tests/fuzz/words.dict

# `make fuzz` builds its own objects, whatever compiler was configured.
FUZZ_CC = clang
FUZZ_SECONDS = 180
FUZZ_TARGETS = trace columns formats log-format files follow url policy units scenario http vary drive
FUZZ_FLAGS = -std=c11 -pthread -O1 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all
FUZZ_OBJECTS = $(libvodemu_la_OBJECTS:%.lo=fuzz/%.o) $(FUZZ_FILES:%.c=fuzz/%.o) \
	fuzz/tests/fuzz/fuzzer.o

# Tracing each letter that these compare took half the time, and words.dict has the words.
NAME_MATCHERS = model/support/suggest workloads/readers/cells/cell workloads/readers/rows/schema
$(NAME_MATCHERS:%=fuzz/%.o): FUZZ_TRACING = -fno-sanitize-coverage=trace-cmp

fuzz/%.o: %.c
	@$(MKDIR_P) $(@D)
	$(AM_V_CC)$(FUZZ_CC) $(FUZZ_FLAGS) $(FUZZ_TRACING) $(DEFS) $(AM_CPPFLAGS) -MMD -MP -c -o $@ $<
fuzz/fuzzer: $(FUZZ_OBJECTS)
	$(AM_V_CCLD)$(FUZZ_CC) $(FUZZ_FLAGS) -o $@ $(FUZZ_OBJECTS) $(libvodemu_la_LIBADD) $(LIBS)
-include $(wildcard $(FUZZ_OBJECTS:.o=.d))

.PHONY: fuzz
fuzz: fuzz/fuzzer
	$(SHELL) $(srcdir)/tests/fuzz/run fuzz/fuzzer $(FUZZ_SECONDS) $(FUZZ_TARGETS)
CLEANFILES += fuzz/fuzzer $(wildcard $(FUZZ_OBJECTS) $(FUZZ_OBJECTS:.o=.d))
