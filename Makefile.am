ACLOCAL_AMFLAGS = -I build-aux

WARNINGS = -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes \
	-Wmissing-prototypes -Wcast-qual -Wwrite-strings -Wformat=2 -Wundef -Wvla \
	-Wno-missing-field-initializers
AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir) $(DEPS_CFLAGS) $(CMOCKA_CFLAGS)
# Without fused multiply-adds, results are the same on every processor.
AM_CFLAGS = -std=c11 -pthread -ffp-contract=off -fvisibility=hidden -fno-semantic-interposition \
	$(WARNINGS) $(WERROR)
AM_LDFLAGS = -pthread

lib_LTLIBRARIES = libvodemu.la
libvodemu_la_SOURCES =
nodist_libvodemu_la_SOURCES =
libvodemu_la_LIBADD = $(DEPS_LIBS) -lm
# A release that adds functions raises the first and the last number, so the soname stays .so.0.
libvodemu_la_LDFLAGS = $(AM_LDFLAGS) -no-undefined -version-info 1:0:1
nobase_pkginclude_HEADERS =

# The program and the tests link the library's objects, since they use more than it exports.
# That also makes build/vodemu a real executable. It exports the interface to plug-ins itself.
LIBRARY = $(libvodemu_la_OBJECTS) $(libvodemu_la_LIBADD)
bin_PROGRAMS = vodemu
vodemu_SOURCES =
vodemu_LDADD = $(LIBRARY)
vodemu_LDFLAGS = $(AM_LDFLAGS) -export-dynamic
EXTRA_vodemu_DEPENDENCIES = $(libvodemu_la_OBJECTS)

# The version reaches the code as a flag, of which make knows nothing.
$(libvodemu_la_OBJECTS) $(vodemu_OBJECTS): $(srcdir)/configure.ac

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = vodemu.pc

# $(EMBED) SYMBOL compiles a rule's prerequisites into its target: see model/support/asset.h.
EMBED = $(AM_V_GEN)$(MKDIR_P) $(@D) && embed() { \
	$(SHELL) $(srcdir)/build-aux/embed "$$1" $^ >$@.part && mv $@.part $@; } && embed

check_PROGRAMS =
E2E_TESTS =
EXTRA_DIST = bootstrap build-aux/embed
CLEANFILES = $(nodist_libvodemu_la_SOURCES)

include model/local.mk
include workloads/local.mk
include workloads/readers/local.mk
include workloads/generators/local.mk
include placement/local.mk
include placement/planners/local.mk
include placement/solvers/local.mk
include placement/reactive/local.mk
include placement/fill_aware/local.mk
include emulator/local.mk
include analysis/local.mk
include drive/local.mk
include db/local.mk
include report/local.mk
include cli/local.mk
include docs/local.mk
include tests/local.mk
include tests/bench/local.mk
