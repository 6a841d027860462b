/* What `size` prints. */
#ifndef VODEMU_CLI_OUTPUT_SIZE_TABLE_H
#define VODEMU_CLI_OUTPUT_SIZE_TABLE_H

#include "cli/output/table.h"
#include "model/derived/sizing.h"

/* For people, the curves and then the answer. CSV and JSON have a row for each point, or with a
 * target for each policy's answer, and the sentences go to standard error. */
bool cli_print_sizing(const vod_sizing *sizing, cli_format format, vod_error *error);

#endif
