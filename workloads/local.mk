libvodemu_la_SOURCES += \
	workloads/ladder.c \
	workloads/ladder.h \
	workloads/profile.c \
	workloads/profile.h \
	workloads/sample.c \
	workloads/sample.h \
	workloads/workload.c \
	workloads/workload.h
