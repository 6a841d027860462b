libvodemu_la_SOURCES += \
	placement/fill/budget.c \
	placement/fill/budget.h \
	placement/fill/changes.c \
	placement/fill/changes.h \
	placement/fill/limits.c \
	placement/fill/limits.h \
	placement/fill/window.c \
	placement/fill/window.h

check_PROGRAMS += \
	tests/placement/fill/test_limits
