nobase_pkginclude_HEADERS += report/report.h report/server.h

libvodemu_la_SOURCES += \
	report/answer.c \
	report/chart.c \
	report/chart.h \
	report/chart_data.c \
	report/comparison.c \
	report/comparison.h \
	report/family.c \
	report/family.h \
	report/figures.c \
	report/figures.h \
	report/http.c \
	report/http.h \
	report/listener.c \
	report/listener.h \
	report/loads.c \
	report/loads.h \
	report/page.c \
	report/page.h \
	report/record.c \
	report/report.c \
	report/scale.c \
	report/scale.h \
	report/server.c \
	report/sheet.c \
	report/sheet.h \
	report/storage.c \
	report/style.c \
	report/style.h \
	report/svg.c \
	report/svg.h \
	report/svg_bars.c \
	report/svg_plot.c \
	report/sweep.c \
	report/timeline.c \
	report/timeline.h

vodemu_SOURCES += cli/report.c cli/report.h

# A page holds these in this order.
REPORT_ASSETS = \
	report/web/page.css \
	report/web/text.js \
	report/web/scale.js \
	report/web/plot.js \
	report/web/bars.js \
	report/web/figure.js \
	report/web/page.js
nodist_libvodemu_la_SOURCES += report/assets.c
report/assets.c: $(REPORT_ASSETS)
	$(EMBED) vod_report_assets
EXTRA_DIST += $(REPORT_ASSETS)

check_PROGRAMS += tests/report/test_report tests/report/test_server
E2E_TESTS += tests/e2e/test_report.py

# Apart from `make check`, which needs no browser. Debian's Selenium is for Debian's own Python.
SELENIUM_RUNNER = /usr/bin/python3
EXTRA_DIST += tests/browser/test_pages.py
.PHONY: check-browser
check-browser: vodemu$(EXEEXT)
	$(AM_TESTS_ENVIRONMENT) PYTHONPATH='$(abs_srcdir)/tests/e2e' \
		$(SELENIUM_RUNNER) -B $(srcdir)/tests/browser/test_pages.py
