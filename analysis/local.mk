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
	analysis/placement_problem.h
