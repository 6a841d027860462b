libvodemu_la_SOURCES += \
	emulator/instant.h \
	placement/demand.c \
	placement/demand_tracker.c
