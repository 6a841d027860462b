libvodemu_la_SOURCES += \
	placement/demand.c \
	placement/demand_tracker.c \
	placement/demand_tracker.h \
	placement/planners/allocate.c \
	placement/planners/allocate.h \
	placement/planners/hindsight.c \
	placement/planners/space.c \
	placement/planners/space.h \
	placement/planners/static.c \
	placement/planners/adaptive/adaptive.c \
	placement/planners/adaptive/adaptive.h \
	placement/planners/adaptive/adaptive_fractional.c \
	placement/planners/adaptive/adaptive_whole.c \
	placement/planners/adaptive/choice.c \
	placement/planners/adaptive/choice.h \
	placement/planners/adaptive/hull.c \
	placement/planners/adaptive/hull.h \
	placement/planners/adaptive/hybrid.c \
	placement/planners/adaptive/keep.c \
	placement/planners/adaptive/keep.h \
	placement/planners/adaptive/peeling.c \
	placement/planners/adaptive/peeling.h \
	placement/planners/adaptive/spread.c \
	placement/planners/adaptive/spread.h \
	placement/planners/fixed/fixed.c \
	placement/planners/fixed/fixed.h \
	placement/planners/fixed/fixed_fractional.c \
	placement/planners/fixed/fixed_whole.c \
	placement/planners/fixed/scatter.c \
	placement/planners/fixed/scatter.h \
	placement/planners/fixed/uniform.c \
	placement/planners/fixed/uniform.h

check_PROGRAMS += \
	tests/placement/planners/test_allocate \
	tests/placement/planners/test_cache_limits \
	tests/placement/planners/test_exhaustive \
	tests/placement/planners/test_replanning
SMALL_SYSTEMS = tests/placement/planners/small.c tests/placement/planners/small.h
tests_placement_planners_test_cache_limits_SOURCES = \
	tests/placement/planners/test_cache_limits.c $(SMALL_SYSTEMS)
tests_placement_planners_test_exhaustive_SOURCES = \
	tests/placement/planners/test_exhaustive.c $(SMALL_SYSTEMS)
tests_placement_planners_test_replanning_SOURCES = \
	tests/placement/planners/test_replanning.c $(SMALL_SYSTEMS)

E2E_TESTS += tests/e2e/test_place.py
