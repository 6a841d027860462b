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
	model/attachment.c \
	model/attachment.h \
	model/catalog.c \
	model/catalog_build.c \
	model/catalog_build.h \
	model/error.c \
	model/estimate.c \
	model/figures.c \
	model/figures.h \
	model/notes.c \
	model/params.c \
	model/placement.c \
	model/play.h \
	model/results.c \
	model/topology.c \
	model/topology_build.c \
	model/topology_build.h \
	model/topology_tables.h \
	model/support/arena.c \
	model/support/arena.h \
	model/support/asset.h \
	model/support/buffer.c \
	model/support/buffer.h \
	model/support/macros.h \
	model/support/memory.c \
	model/support/memory.h \
	model/support/names.c \
	model/support/names.h \
	model/support/queue.c \
	model/support/queue.h \
	model/support/random.c \
	model/support/random.h \
	model/support/suggest.c \
	model/support/suggest.h \
	model/support/units.c \
	model/support/units.h \
	model/support/wall_clock.c \
	model/support/wall_clock.h \
	model/support/wheel.c \
	model/support/wheel.h
