libvodemu_la_SOURCES += \
	placement/solvers/adaptive_fractional.c \
	placement/solvers/bounds.c \
	placement/solvers/bounds.h \
	placement/solvers/core.c \
	placement/solvers/core.h \
	placement/solvers/curves.c \
	placement/solvers/curves.h \
	placement/solvers/dynamics.c \
	placement/solvers/export.c \
	placement/solvers/lanes.h \
	placement/solvers/lp.c \
	placement/solvers/lp.h \
	placement/solvers/memory.c \
	placement/solvers/pdhg.c \
	placement/solvers/program.c \
	placement/solvers/program.h \
	placement/solvers/settle.c

vodemu_SOURCES += \
	cli/commands/curve.c \
	cli/output/curve_chart.c \
	cli/output/curve_chart.h \
	cli/commands/paper.c \
	cli/paper_findings.c \
	cli/paper_findings.h \
	cli/output/paper_page.c \
	cli/output/paper_page.h \
	cli/output/paper_table.c

check_PROGRAMS += tests/placement/solvers/test_solvers
tests_placement_solvers_test_solvers_LDADD = $(LDADD) -lglpk
E2E_TESTS += tests/e2e/test_paper.py
EXTRA_DIST += tests/bench/highs.py
