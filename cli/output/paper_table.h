/* Table I, beside the published figures. */
#ifndef VODEMU_CLI_OUTPUT_PAPER_TABLE_H
#define VODEMU_CLI_OUTPUT_PAPER_TABLE_H

#include "analysis/paper_findings.h"
#include "cli/output/table.h"

/* Table I and its differences from the paper, appended to the page; the same as CSV; and the same
 * on standard output. */
void cli_paper_table_html(const vod_findings *findings, vod_buffer *html);
void cli_paper_table_csv(const vod_findings *findings, vod_buffer *csv);
bool cli_paper_table_print(const vod_findings *findings, cli_format format, vod_error *error);

#endif
