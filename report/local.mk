nobase_pkginclude_HEADERS += report/report.h report/server.h

libvodemu_la_SOURCES += \
	report/charts/chart.c \
	report/charts/chart.h \
	report/charts/scale.c \
	report/charts/scale.h \
	report/charts/strip.c \
	report/charts/strip.h \
	report/charts/style.c \
	report/charts/style.h \
	report/charts/svg.c \
	report/charts/svg.h \
	report/charts/svg_bars.c \
	report/charts/svg_bars.h \
	report/charts/svg_parts.c \
	report/charts/svg_parts.h \
	report/charts/svg_plot.c \
	report/charts/svg_plot.h \
	report/comparison/cases.c \
	report/comparison/cases.h \
	report/comparison/charts.c \
	report/comparison/charts.h \
	report/comparison/related_runs.c \
	report/comparison/related_runs.h \
	report/live/data_json.c \
	report/live/data_json.h \
	report/live/http.c \
	report/live/http.h \
	report/page.c \
	report/page.h \
	report/report.c \
	report/run/answer.c \
	report/run/answer.h \
	report/run/flows.c \
	report/run/flows.h \
	report/run/loads.c \
	report/run/loads.h \
	report/run/means.c \
	report/run/means.h \
	report/run/measure.c \
	report/run/measure.h \
	report/run/policy_table.c \
	report/run/policy_table.h \
	report/run/positions.c \
	report/run/positions.h \
	report/run/provenance.c \
	report/run/provenance.h \
	report/run/run_page.c \
	report/run/run_page.h \
	report/run/saturation.c \
	report/run/saturation.h \
	report/run/section.c \
	report/run/section.h \
	report/run/storage.c \
	report/run/storage.h \
	report/server.c \
	report/sizing/curve_charts.c \
	report/sizing/curve_charts.h \
	report/sizing/sizing_page.c \
	report/sizing/sizing_page.h \
	report/sizing/verdict.c \
	report/sizing/verdict.h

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
