/* The files of `vodemu paper`. */
#ifndef VODEMU_CLI_OUTPUT_PAPER_PAGE_H
#define VODEMU_CLI_OUTPUT_PAPER_PAGE_H

#include "cli/output/table.h"
#include "cli/paper_findings.h"

/* Table I and its differences from the paper, appended to the page; the same as CSV; and the same
 * on standard output. */
void cli_paper_table_html(const cli_findings *findings, vod_buffer *html);
void cli_paper_table_csv(const cli_findings *findings, vod_buffer *csv);
bool cli_paper_table_print(const cli_findings *findings, cli_format format, vod_error *error);

/* Writes table1.csv and each figure's SVG and CSV into `folder`, and the page into `html`. */
bool cli_paper_write(const cli_findings *findings, const char *folder, vod_buffer *html,
                     vod_error *error);

#endif
