libvodemu_la_SOURCES += \
	placement/fill_aware/appraiser.c \
	placement/fill_aware/appraiser.h \
	placement/fill_aware/audience.c \
	placement/fill_aware/audience.h \
	placement/fill_aware/coverage.c \
	placement/fill_aware/coverage.h \
	placement/fill_aware/fill_aware.c \
	placement/fill_aware/forecast.c \
	placement/fill_aware/forecast.h \
	placement/fill_aware/headroom.c \
	placement/fill_aware/headroom.h \
	placement/fill_aware/pushes.c \
	placement/fill_aware/pushes.h \
	placement/fill_aware/regression.c \
	placement/fill_aware/regression.h \
	placement/fill_aware/retention.c \
	placement/fill_aware/retention.h \
	placement/fill_aware/segment_counts.c \
	placement/fill_aware/segment_counts.h \
	placement/fill_aware/shelves.c \
	placement/fill_aware/shelves.h \
	placement/fill_aware/shield.c \
	placement/fill_aware/shield.h

check_PROGRAMS += tests/placement/fill_aware/test_parts
E2E_TESTS += tests/e2e/test_fill.py
EXTRA_DIST += tests/bench/compare.py
