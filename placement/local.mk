nobase_pkginclude_HEADERS += \
	placement/policy.h

libvodemu_la_SOURCES += \
	placement/capacity.c \
	placement/capacity.h \
	placement/demand.h \
	placement/fractions.h \
	placement/future.c \
	placement/future.h \
	placement/none.c \
	placement/plugin.c \
	placement/plugin.h \
	placement/policy.c \
	placement/policy_list.c \
	placement/policy_list.h \
	placement/registry.c \
	placement/registry.h \
	placement/services.h \
	placement/hosts/copies.c \
	placement/hosts/copies.h \
	placement/hosts/instance.c \
	placement/hosts/instance.h \
	placement/hosts/planner_host.c \
	placement/hosts/planner_host.h \
	placement/hosts/ranking.c \
	placement/hosts/ranking.h \
	placement/hosts/reactive_host.c \
	placement/hosts/reactive_host.h \
	placement/hosts/seats.c \
	placement/hosts/seats.h \
	placement/hosts/steward_host.c \
	placement/hosts/steward_host.h \
	placement/hosts/stripes.c \
	placement/hosts/stripes.h \
	placement/hosts/usage.c \
	placement/hosts/usage.h \
	placement/limits/allowance.c \
	placement/limits/allowance.h \
	placement/limits/budget.c \
	placement/limits/budget.h \
	placement/limits/changes.c \
	placement/limits/changes.h \
	placement/limits/limits.c \
	placement/limits/limits.h \
	placement/limits/rounding.c \
	placement/limits/rounding.h \
	placement/limits/schedule.c \
	placement/limits/schedule.h \
	placement/limits/window.c \
	placement/limits/window.h

check_PROGRAMS += tests/placement/test_limits
