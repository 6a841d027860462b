nobase_pkginclude_HEADERS += \
	placement/policy.h

libvodemu_la_SOURCES += \
	placement/copies.c \
	placement/copies.h \
	placement/demand.h \
	placement/host.c \
	placement/host.h \
	placement/none.c \
	placement/planner.c \
	placement/planner.h \
	placement/plugin.c \
	placement/plugin.h \
	placement/registry.c \
	placement/registry.h \
	placement/spec.c \
	placement/spec.h \
	placement/store.c \
	placement/store.h
