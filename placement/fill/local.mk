libvodemu_la_SOURCES += \
	placement/fill/auction.c \
	placement/fill/auction.h \
	placement/fill/audience.c \
	placement/fill/audience.h \
	placement/fill/bidder.c \
	placement/fill/bidder.h \
	placement/fill/budget.c \
	placement/fill/budget.h \
	placement/fill/changes.c \
	placement/fill/changes.h \
	placement/fill/fill_aware.c \
	placement/fill/forecast.c \
	placement/fill/forecast.h \
	placement/fill/hindsight.c \
	placement/fill/limits.c \
	placement/fill/limits.h \
	placement/fill/playback.c \
	placement/fill/playback.h \
	placement/fill/regression.c \
	placement/fill/regression.h \
	placement/fill/window.c \
	placement/fill/window.h

check_PROGRAMS += \
	tests/placement/fill/test_limits \
	tests/placement/fill/test_parts
E2E_TESTS += tests/e2e/test_fill.py
EXTRA_DIST += tests/bench/compare.py
