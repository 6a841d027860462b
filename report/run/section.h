/* What the sections of a run's page are given, and the names and marks that they share. */
#ifndef VODEMU_REPORT_RUN_SECTION_H
#define VODEMU_REPORT_RUN_SECTION_H

#include "model/support/units.h"
#include "report/page.h"
#include "report/run/measure.h"

typedef struct {
    const vod_run *run;
    vod_buffer *html;
    const char *id_prefix; /* keeps apart the figures of runs that share a page */
    const vod_measure *means, *over_time;
    size_t *order; /* the policies, from the least total load up */
    char **names;  /* by policy, marked when it is no candidate */
} vod_section;

/* The best policy, or without a candidate the first in order. */
size_t vod_section_leader(const vod_section *section);
/* An empty chart with a category for each policy, in order. */
vod_chart vod_section_bars(const vod_section *section, const char *title, const char *values);
/* Adds the chart to the page and frees it. */
void vod_section_figure(const vod_section *section, const char *id, vod_chart *chart,
                        const char *caption);

/* Append unescaped text: the policy, marked if it is no candidate; "capacity=50, zipf=1". */
void vod_name_policy(vod_buffer *text, const vod_result *result);
void vod_name_point(vod_buffer *text, const vod_settings *point, const char *except);

/* The text of a note that is a warning, or NULL. */
const char *vod_warning_of(const vod_note *note);
bool vod_is_checksum(const vod_note *note);
/* Starts a series under the policy's marked name. */
void vod_chart_policy(vod_chart *chart, const vod_result *result, vod_mark mark, size_t style);
/* Adds the estimate to the latest series, with its interval if it has one. */
void vod_chart_estimate(vod_chart *chart, double x, vod_estimate estimate);

#endif
