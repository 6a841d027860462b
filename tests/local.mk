# A unit test is one cmocka program, tests/FOLDER/test_NAME.c. An end-to-end test is one
# unittest module, tests/e2e/test_NAME.py.
check_LTLIBRARIES = tests/libsupport.la
tests_libsupport_la_SOURCES = tests/support/check.c tests/support/check.h
tests_libsupport_la_LIBADD = $(libvodemu_la_OBJECTS)
LDADD = tests/libsupport.la $(libvodemu_la_LIBADD) $(CMOCKA_LIBS)

check_PROGRAMS += \
	tests/model/test_params \
	tests/model/test_queue \
	tests/model/test_system \
	tests/model/test_text \
	tests/emulator/test_properties
tests_emulator_test_properties_SOURCES = tests/emulator/test_properties.c \
	tests/emulator/naive.c tests/emulator/naive.h tests/emulator/naive_network.c \
	tests/emulator/naive_network.h tests/emulator/naive_steward.c \
	tests/emulator/naive_steward.h tests/emulator/spy.c tests/emulator/spy.h \
	tests/emulator/world.c tests/emulator/world.h

E2E_TESTS += \
	tests/e2e/test_bootstrap.py \
	tests/e2e/test_bound.py \
	tests/e2e/test_delivery.py \
	tests/e2e/test_installed.py \
	tests/e2e/test_live.py \
	tests/e2e/test_memory.py \
	tests/e2e/test_released.py \
	tests/e2e/test_run.py

TESTS = $(E2E_TESTS) $(check_PROGRAMS)
TEST_EXTENSIONS = .py
PY_LOG_COMPILER = $(PYTHON) -B
AM_TESTS_ENVIRONMENT = \
	export VODEMU='$(abs_builddir)/vodemu$(EXEEXT)' VODEMU_SOURCE='$(abs_srcdir)' \
	VODEMU_TEST_DATA="$${VODEMU_TEST_DATA-$(abs_srcdir)/../shared}" CC='$(CC)';
EXTRA_DIST += $(E2E_TESTS) tests/e2e/support.py tests/e2e/installation.py tests/released \
	tests/support/failing_malloc.c tests/tally

# Automake counts programs; this counts their cases, and shows those that were skipped.
check-local: check-TESTS
	@$(SHELL) $(srcdir)/tests/tally $(TEST_LOGS)

installcheck-local:
	VODEMU_PREFIX='$(prefix)' VODEMU='$(bindir)/vodemu$(EXEEXT)' $(PYTHON) -B \
		$(srcdir)/tests/e2e/test_installed.py Installed.test_report_plug_in_and_library
	VODEMU_PREFIX='$(prefix)' VODEMU='$(bindir)/vodemu$(EXEEXT)' $(PYTHON) -B \
		$(srcdir)/tests/e2e/test_released.py
