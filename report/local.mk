libvodemu_la_SOURCES += \
	report/chart.c \
	report/chart.h \
	report/chart_data.c \
	report/page.c \
	report/page.h \
	report/scale.c \
	report/scale.h \
	report/style.c \
	report/style.h \
	report/svg.c \
	report/svg.h \
	report/svg_bars.c \
	report/svg_plot.c

# A page holds these in this order.
REPORT_ASSETS = \
	report/web/page.css
nodist_libvodemu_la_SOURCES += report/assets.c
report/assets.c: $(REPORT_ASSETS)
	$(EMBED) vod_report_assets
EXTRA_DIST += $(REPORT_ASSETS)
