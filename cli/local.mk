vodemu_SOURCES += \
	cli/command.h \
	cli/commands.c \
	cli/help.c \
	cli/help.h \
	cli/main.c \
	cli/output.c \
	cli/output.h \
	cli/policies.c \
	cli/table.c \
	cli/table.h
