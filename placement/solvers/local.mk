libvodemu_la_SOURCES += \
	placement/solvers/audit.c \
	placement/solvers/audit.h \
	placement/solvers/candidates.c \
	placement/solvers/candidates.h \
	placement/solvers/export.c \
	placement/solvers/export.h \
	placement/solvers/heap.h \
	placement/solvers/link_rates.c \
	placement/solvers/link_rates.h \
	placement/solvers/lp.c \
	placement/solvers/lp.h \
	placement/solvers/paper_dynamics.c \
	placement/solvers/paper_dynamics.h \
	placement/solvers/pdhg.c \
	placement/solvers/pdhg.h \
	placement/solvers/program.c \
	placement/solvers/program.h \
	placement/solvers/repair.c \
	placement/solvers/repair.h \
	placement/solvers/router.c \
	placement/solvers/router.h \
	placement/solvers/simd.h \
	placement/solvers/trim_fill.c \
	placement/solvers/trim_fill.h \
	placement/solvers/warm_start.c \
	placement/solvers/warm_start.h \
	placement/solvers/working_set.c \
	placement/solvers/working_set.h

check_PROGRAMS += tests/placement/solvers/test_repair tests/placement/solvers/test_solvers
tests_placement_solvers_test_solvers_LDADD = $(LDADD) -lglpk
E2E_TESTS += tests/e2e/test_paper.py
EXTRA_DIST += tests/bench/highs.py
