libvodemu_la_SOURCES += \
	placement/reactive/fifo.c \
	placement/reactive/list.c \
	placement/reactive/list.h \
	placement/reactive/lru.c
