libvodemu_la_SOURCES += \
	placement/reactive/arc.c \
	placement/reactive/belady.c \
	placement/reactive/fifo.c \
	placement/reactive/lfu.c \
	placement/reactive/list.c \
	placement/reactive/list.h \
	placement/reactive/lookahead.c \
	placement/reactive/lookahead.h \
	placement/reactive/lru.c \
	placement/reactive/queues.c \
	placement/reactive/queues.h \
	placement/reactive/s3fifo.c \
	placement/reactive/sieve.c \
	placement/reactive/sketch.c \
	placement/reactive/sketch.h \
	placement/reactive/w_tinylfu.c

check_PROGRAMS += tests/placement/test_reactive
E2E_TESTS += tests/e2e/test_plugins.py tests/e2e/test_reactive.py
EXTRA_DIST += tests/placement/faulty_plugin.c
