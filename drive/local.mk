libvodemu_la_SOURCES += \
	drive/client.c \
	drive/client.h \
	drive/content.c \
	drive/content.h \
	drive/drive.c \
	drive/drive.h \
	drive/measurement.c \
	drive/measurement.h \
	drive/origin.c \
	drive/origin.h \
	drive/replay.c \
	drive/replay.h \
	drive/target.c \
	drive/target.h \
	drive/traffic_notes.c \
	drive/traffic_notes.h

check_PROGRAMS += tests/drive/test_parts
E2E_TESTS += tests/e2e/test_drive.py tests/e2e/test_real_caches.py
EXTRA_DIST += tests/e2e/mock_cache.py
