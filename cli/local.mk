vodemu_SOURCES += \
	cli/command.h \
	cli/commands.c \
	cli/help.c \
	cli/help.h \
	cli/main.c \
	cli/output.c \
	cli/output.h \
	cli/policies.c \
	cli/run.c \
	cli/running.c \
	cli/running.h \
	cli/signals.c \
	cli/signals.h \
	cli/summary.c \
	cli/summary.h \
	cli/table.c \
	cli/table.h
