nobase_pkginclude_HEADERS += \
	emulator/experiment.h

libvodemu_la_SOURCES += \
	emulator/system.c \
	emulator/system.h
