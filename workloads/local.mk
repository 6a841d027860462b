libvodemu_la_SOURCES += \
	workloads/workload.c \
	workloads/workload.h
libvodemu_la_SOURCES += workloads/readers/pending.c
