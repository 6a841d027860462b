/* One run's page. */
#ifndef VODEMU_REPORT_RUN_RUN_PAGE_H
#define VODEMU_REPORT_RUN_RUN_PAGE_H

#include "model/results.h"
#include "model/support/buffer.h"

/* A whole page. That of a run in progress has fewer points, and keeps itself up to date. */
void vod_run_page(const vod_run *run, vod_buffer *html);
/* The sections alone: all, or only the answer. */
void vod_run_page_sections(const vod_run *run, const char *id_prefix, bool all, vod_buffer *html);

#endif
