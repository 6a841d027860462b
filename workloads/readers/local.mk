libvodemu_la_SOURCES += \
	workloads/readers/cell.c \
	workloads/readers/cell.h \
	workloads/readers/choices.c \
	workloads/readers/choices.h \
	workloads/readers/columns.c \
	workloads/readers/dates.c \
	workloads/readers/dates.h \
	workloads/readers/doubts.c \
	workloads/readers/doubts.h \
	workloads/readers/files.c \
	workloads/readers/files.h \
	workloads/readers/follow.c \
	workloads/readers/follow.h \
	workloads/readers/hints.c \
	workloads/readers/hints.h \
	workloads/readers/intake.c \
	workloads/readers/intake.h \
	workloads/readers/json.c \
	workloads/readers/layout.c \
	workloads/readers/layout.h \
	workloads/readers/notation.c \
	workloads/readers/numbers.c \
	workloads/readers/numbers.h \
	workloads/readers/options.c \
	workloads/readers/oracle.c \
	workloads/readers/order.c \
	workloads/readers/order.h \
	workloads/readers/plain.c \
	workloads/readers/profile.c \
	workloads/readers/profile.h \
	workloads/readers/rows.c \
	workloads/readers/rows.h \
	workloads/readers/schema.c \
	workloads/readers/schema.h \
	workloads/readers/sort.c \
	workloads/readers/split.c \
	workloads/readers/split.h \
	workloads/readers/spool.c \
	workloads/readers/spool.h \
	workloads/readers/stream.c \
	workloads/readers/stream.h \
	workloads/readers/table.c \
	workloads/readers/table.h \
	workloads/readers/text.c \
	workloads/readers/text.h \
	workloads/readers/trace.c \
	workloads/readers/trace.h \
	workloads/readers/videos.c \
	workloads/readers/videos.h \
	workloads/readers/viewings.c \
	workloads/readers/viewings.h

vodemu_SOURCES += \
	cli/commands/trace_convert.c \
	cli/options/trace_input.c \
	cli/options/trace_input.h \
	cli/commands/trace_inspect.c

check_PROGRAMS += tests/workloads/test_readers
E2E_TESTS += tests/e2e/test_traces.py
EXTRA_DIST += tests/workloads/samples
include tests/fuzz/local.mk
