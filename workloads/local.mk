libvodemu_la_SOURCES += \
	workloads/profile.c \
	workloads/profile.h \
	workloads/workload.c \
	workloads/workload.h
