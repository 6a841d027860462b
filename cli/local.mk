vodemu_SOURCES += \
	cli/command.h \
	cli/command_list.c \
	cli/commands/policies.c \
	cli/commands/run.c \
	cli/help.c \
	cli/help.h \
	cli/main.c \
	cli/output/file.c \
	cli/output/file.h \
	cli/output/run_table.c \
	cli/output/run_table.h \
	cli/output/table.c \
	cli/output/table.h \
	cli/running.c \
	cli/running.h \
	cli/signals.c \
	cli/signals.h
