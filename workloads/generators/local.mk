libvodemu_la_SOURCES += \
	workloads/generators/crowds.c \
	workloads/generators/crowds.h \
	workloads/generators/generator.c \
	workloads/generators/generator.h \
	workloads/generators/native_writer.c \
	workloads/generators/native_writer.h \
	workloads/generators/releases.c \
	workloads/generators/releases.h \
	workloads/generators/requests.c \
	workloads/generators/requests.h \
	workloads/generators/retention.c \
	workloads/generators/retention.h \
	workloads/generators/search.h \
	workloads/generators/sessions.c \
	workloads/generators/sessions.h \
	workloads/generators/taste.c \
	workloads/generators/taste.h \
	workloads/generators/videos.c \
	workloads/generators/videos.h \
	workloads/generators/zipf.c \
	workloads/generators/zipf.h

check_PROGRAMS += tests/workloads/test_generators
E2E_TESTS += tests/e2e/test_generate.py tests/e2e/test_sessions.py
