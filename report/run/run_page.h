/* One run's part of a page, and the sections that it is made of. */
#ifndef VODEMU_REPORT_RUN_RUN_PAGE_H
#define VODEMU_REPORT_RUN_RUN_PAGE_H

#include "model/estimate.h"
#include "model/support/units.h"
#include "report/page.h"

typedef struct {
    const vod_run *run;
    vod_buffer *html;
    const char *id_prefix; /* keeps apart the figures of runs that share a page */
    size_t *order;         /* the policies, from the least total load up */
    char **names;          /* by policy, marked when it sees the future */
} vod_sheet;

/* A whole page. That of a run in progress has fewer points, and keeps itself up to date. */
void vod_sheet_page(const vod_run *run, vod_buffer *html);
/* The sections alone, or only the first. */
void vod_sheet_write(const vod_run *run, const char *id_prefix, vod_buffer *html);
void vod_sheet_write_answer(const vod_run *run, vod_buffer *html);

void vod_sheet_answer(const vod_sheet *sheet);
void vod_sheet_loads(const vod_sheet *sheet);
void vod_sheet_storage(const vod_sheet *sheet);
void vod_sheet_record(const vod_sheet *sheet);

/* Adds the chart to the page and frees it. */
void vod_sheet_figure(const vod_sheet *sheet, const char *id, vod_chart *chart,
                      const char *caption);

/* Append unescaped text: the policy, marked if it sees the future; "capacity=50, zipf=1". */
void vod_name_policy(vod_buffer *text, const vod_result *result);
void vod_name_point(vod_buffer *text, const vod_settings *point, const char *except);

/* The text of a note that is a warning, or NULL. */
const char *vod_warning_of(const vod_note *note);
/* Starts a series under the policy's marked name. */
void vod_chart_policy(vod_chart *chart, const vod_result *result, vod_mark mark, size_t style);
/* Adds the estimate to the latest series, with its interval if it has one. */
void vod_chart_estimate(vod_chart *chart, double x, vod_estimate estimate);

#endif
