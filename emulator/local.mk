nobase_pkginclude_HEADERS += \
	emulator/experiment.h \
	emulator/hooks.h

libvodemu_la_SOURCES += \
	emulator/experiment.c \
	emulator/fetches.c \
	emulator/fetches.h \
	emulator/loop.c \
	emulator/loop.h \
	emulator/record.c \
	emulator/record.h \
	emulator/scenario.c \
	emulator/scenario.h \
	emulator/segment_survey.c \
	emulator/segment_survey.h \
	emulator/system.c \
	emulator/system.h \
	emulator/timing.c \
	emulator/timing.h \
	emulator/workers.c \
	emulator/workers.h \
	emulator/engine/contents.c \
	emulator/engine/contents.h \
	emulator/engine/delivery.c \
	emulator/engine/delivery.h \
	emulator/engine/engine.c \
	emulator/engine/engine.h \
	emulator/engine/filling.c \
	emulator/engine/filling.h \
	emulator/engine/holdings.h \
	emulator/engine/inventory.c \
	emulator/engine/inventory.h \
	emulator/engine/ledger.c \
	emulator/engine/ledger.h \
	emulator/engine/loads.c \
	emulator/engine/loads.h \
	emulator/engine/observed.c \
	emulator/engine/observed.h \
	emulator/engine/outages.c \
	emulator/engine/outages.h \
	emulator/engine/parents.c \
	emulator/engine/parents.h \
	emulator/engine/past.c \
	emulator/engine/past.h \
	emulator/engine/planned.c \
	emulator/engine/planned.h \
	emulator/engine/reactive.c \
	emulator/engine/reactive.h \
	emulator/engine/routing.c \
	emulator/engine/routing.h
