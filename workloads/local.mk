libvodemu_la_SOURCES += \
	workloads/workload.c \
	workloads/workload.h
