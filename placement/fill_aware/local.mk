libvodemu_la_SOURCES += \
	placement/fill_aware/auction.c \
	placement/fill_aware/auction.h \
	placement/fill_aware/audience.c \
	placement/fill_aware/audience.h \
	placement/fill_aware/bidder.c \
	placement/fill_aware/bidder.h \
	placement/fill_aware/congestion.c \
	placement/fill_aware/congestion.h \
	placement/fill_aware/fill_aware.c \
	placement/fill_aware/forecast.c \
	placement/fill_aware/forecast.h \
	placement/fill_aware/playback.c \
	placement/fill_aware/playback.h \
	placement/fill_aware/regression.c \
	placement/fill_aware/regression.h

check_PROGRAMS += tests/placement/fill_aware/test_parts
E2E_TESTS += tests/e2e/test_fill.py
EXTRA_DIST += tests/bench/compare.py
