nobase_pkginclude_HEADERS += \
	emulator/experiment.h

libvodemu_la_SOURCES += \
	emulator/delivery.h \
	emulator/engine.c \
	emulator/engine.h \
	emulator/experiment.c \
	emulator/ledger.c \
	emulator/ledger.h \
	emulator/loop.c \
	emulator/loop.h \
	emulator/options.c \
	emulator/outages.c \
	emulator/outages.h \
	emulator/planned.c \
	emulator/reactive.c \
	emulator/record.c \
	emulator/record.h \
	emulator/result.c \
	emulator/scenario.c \
	emulator/scenario.h \
	emulator/system.c \
	emulator/system.h \
	emulator/timing.c \
	emulator/timing.h \
	emulator/workers.c \
	emulator/workers.h
