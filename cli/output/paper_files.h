/* The page of `vodemu paper` as it is written, and the files beside it. */
#ifndef VODEMU_CLI_OUTPUT_PAPER_FILES_H
#define VODEMU_CLI_OUTPUT_PAPER_FILES_H

#include "analysis/paper_findings.h"
#include "report/charts/chart.h"

/* After a failure nothing more is written. */
typedef struct {
    const vod_findings *findings;
    const char *folder;
    vod_buffer *html;
    vod_error *error;
    bool ok;
} cli_paper_files;

/* Frees `text`. */
void cli_paper_save(cli_paper_files *out, const char *name, const char *extension,
                    vod_buffer *text);
/* Adds a chart to the page, saves it as SVG and CSV, and frees it. */
void cli_paper_figure(cli_paper_files *out, const char *name, vod_chart *chart,
                      const char *caption);

#endif
