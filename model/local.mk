nobase_pkginclude_HEADERS += \
	model/api.h \
	model/catalog.h \
	model/error.h \
	model/estimate.h \
	model/notes.h \
	model/params.h \
	model/placement.h \
	model/request.h \
	model/results.h \
	model/topology.h

libvodemu_la_SOURCES += \
	model/asset.h \
	model/buffer.c \
	model/buffer.h \
	model/catalog.c \
	model/catalog_build.h \
	model/clock.c \
	model/clock.h \
	model/error.c \
	model/estimate.c \
	model/memory.c \
	model/memory.h \
	model/names.c \
	model/names.h \
	model/notes.c \
	model/params.c \
	model/placement.c \
	model/queue.c \
	model/queue.h \
	model/random.c \
	model/random.h \
	model/results.c \
	model/suggest.c \
	model/suggest.h \
	model/topology.c \
	model/topology_build.h \
	model/wheel.c \
	model/wheel.h \
	model/units.c \
	model/units.h
