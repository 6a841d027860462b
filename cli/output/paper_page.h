/* The files of `vodemu paper`. */
#ifndef VODEMU_CLI_OUTPUT_PAPER_PAGE_H
#define VODEMU_CLI_OUTPUT_PAPER_PAGE_H

#include "analysis/paper_findings.h"
#include "model/support/buffer.h"

/* Writes table1.csv and each figure's SVG and CSV into `folder`, and the page into `html`. */
bool cli_paper_write(const vod_findings *findings, const char *folder, vod_buffer *html,
                     vod_error *error);

#endif
