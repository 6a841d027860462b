libvodemu_la_SOURCES += \
	analysis/closed_forms.c \
	analysis/closed_forms.h \
	analysis/curves.c \
	analysis/curves.h \
	analysis/paper_extensions.c \
	analysis/paper_extensions.h \
	analysis/paper_findings.c \
	analysis/paper_findings.h \
	analysis/placement_problem.c \
	analysis/placement_problem.h \
	analysis/sizing/defaults.c \
	analysis/sizing/defaults.h \
	analysis/sizing/lru_curve.c \
	analysis/sizing/lru_curve.h \
	analysis/sizing/lru_stack.c \
	analysis/sizing/lru_stack.h \
	analysis/sizing/miss_bins.c \
	analysis/sizing/miss_bins.h \
	analysis/sizing/options.c \
	analysis/sizing/options.h \
	analysis/sizing/passes.c \
	analysis/sizing/passes.h \
	analysis/sizing/points.c \
	analysis/sizing/points.h \
	analysis/sizing/search.c \
	analysis/sizing/search.h \
	analysis/sizing/sizer.c \
	analysis/sizing/sizer.h \
	analysis/sizing/working_set.c \
	analysis/sizing/working_set.h

check_PROGRAMS += tests/analysis/test_lru_stack
E2E_TESTS += tests/e2e/test_size.py
