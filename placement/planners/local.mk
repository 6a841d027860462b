libvodemu_la_SOURCES += \
	emulator/instant.c \
	emulator/instant.h \
	placement/demand.c \
	placement/demand_tracker.c \
	placement/planners/adaptive.c \
	placement/planners/adaptive.h \
	placement/planners/adaptive_whole.c \
	placement/planners/allocate.c \
	placement/planners/allocate.h \
	placement/planners/choice.c \
	placement/planners/choice.h \
	placement/planners/fixed.c \
	placement/planners/fixed.h \
	placement/planners/fixed_fractional.c \
	placement/planners/fixed_whole.c \
	placement/planners/heap.h \
	placement/planners/hull.c \
	placement/planners/hull.h \
	placement/planners/hybrid.c \
	placement/planners/keep.c \
	placement/planners/keep.h \
	placement/planners/peeling.c \
	placement/planners/peeling.h \
	placement/planners/scatter.c \
	placement/planners/scatter.h \
	placement/planners/space.c \
	placement/planners/space.h \
	placement/planners/spread.c \
	placement/planners/spread.h \
	placement/planners/static.c \
	placement/planners/uniform.c \
	placement/planners/uniform.h

vodemu_SOURCES += \
	cli/commands/place.c \
	cli/output/place_tables.c \
	cli/output/place_tables.h

check_PROGRAMS += \
	tests/placement/planners/test_exhaustive \
	tests/placement/planners/test_replanning
SMALL_SYSTEMS = tests/placement/planners/small.c tests/placement/planners/small.h
tests_placement_planners_test_exhaustive_SOURCES = \
	tests/placement/planners/test_exhaustive.c $(SMALL_SYSTEMS)
tests_placement_planners_test_replanning_SOURCES = \
	tests/placement/planners/test_replanning.c $(SMALL_SYSTEMS)

E2E_TESTS += tests/e2e/test_place.py
