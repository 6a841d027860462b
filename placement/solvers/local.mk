libvodemu_la_SOURCES += \
	placement/solvers/adaptive_fractional.c \
	placement/solvers/core.c \
	placement/solvers/core.h \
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
