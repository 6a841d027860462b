/* The sections of the paper's page on what the paper could not ask. */
#ifndef VODEMU_CLI_OUTPUT_PAPER_EXTENSIONS_H
#define VODEMU_CLI_OUTPUT_PAPER_EXTENSIONS_H

#include "cli/output/paper_files.h"

void cli_paper_extensions(cli_paper_files *out);

#endif
