libvodemu_la_SOURCES += \
	workloads/readers/cells/cell.c \
	workloads/readers/cells/cell.h \
	workloads/readers/cells/dates.c \
	workloads/readers/cells/dates.h \
	workloads/readers/cells/json.c \
	workloads/readers/cells/json.h \
	workloads/readers/cells/numbers.c \
	workloads/readers/cells/numbers.h \
	workloads/readers/cells/split.c \
	workloads/readers/cells/split.h \
	workloads/readers/cells/stream.c \
	workloads/readers/cells/stream.h \
	workloads/readers/cells/text.c \
	workloads/readers/cells/text.h \
	workloads/readers/requests/bare_rows.c \
	workloads/readers/requests/bare_rows.h \
	workloads/readers/requests/batch.c \
	workloads/readers/requests/batch.h \
	workloads/readers/requests/oracle_general.c \
	workloads/readers/requests/oracle_general.h \
	workloads/readers/requests/row_parser.c \
	workloads/readers/requests/row_parser.h \
	workloads/readers/requests/viewings.c \
	workloads/readers/requests/viewings.h \
	workloads/readers/rows/ambiguities.c \
	workloads/readers/rows/ambiguities.h \
	workloads/readers/rows/columns.c \
	workloads/readers/rows/columns.h \
	workloads/readers/rows/detection.c \
	workloads/readers/rows/detection.h \
	workloads/readers/rows/layout.c \
	workloads/readers/rows/layout.h \
	workloads/readers/rows/layout_warnings.c \
	workloads/readers/rows/layout_warnings.h \
	workloads/readers/rows/notation.c \
	workloads/readers/rows/notation.h \
	workloads/readers/rows/schema.c \
	workloads/readers/rows/schema.h \
	workloads/readers/rows/table.c \
	workloads/readers/rows/table.h \
	workloads/readers/system/files.c \
	workloads/readers/system/files.h \
	workloads/readers/system/retention_file.c \
	workloads/readers/system/retention_file.h \
	workloads/readers/system/videos.c \
	workloads/readers/system/videos.h \
	workloads/readers/trace/follow.c \
	workloads/readers/trace/follow.h \
	workloads/readers/trace/loader.c \
	workloads/readers/trace/loader.h \
	workloads/readers/trace/order.c \
	workloads/readers/trace/order.h \
	workloads/readers/trace/sort.c \
	workloads/readers/trace/sort.h \
	workloads/readers/trace/spool.c \
	workloads/readers/trace/spool.h \
	workloads/readers/trace/trace.c \
	workloads/readers/trace/trace.h \
	workloads/readers/trace/unit_warnings.c \
	workloads/readers/trace/unit_warnings.h

check_PROGRAMS += tests/workloads/test_readers
E2E_TESTS += tests/e2e/test_traces.py
EXTRA_DIST += tests/workloads/samples
include tests/fuzz/local.mk
