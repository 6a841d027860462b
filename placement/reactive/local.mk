libvodemu_la_SOURCES += \
	placement/reactive/belady.c \
	placement/reactive/fifo.c \
	placement/reactive/lfu.c \
	placement/reactive/list.c \
	placement/reactive/list.h \
	placement/reactive/lookahead.c \
	placement/reactive/lookahead.h \
	placement/reactive/lru.c \
	placement/reactive/s3fifo.c \
	placement/reactive/sieve.c

check_PROGRAMS += tests/placement/test_reactive
E2E_TESTS += tests/e2e/test_plugins.py tests/e2e/test_reactive.py
EXTRA_DIST += tests/placement/faulty_plugin.c
