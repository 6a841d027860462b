/* The file that a report goes to. */
#ifndef VODEMU_CLI_COMMANDS_REPORT_H
#define VODEMU_CLI_COMMANDS_REPORT_H

#include "cli/output/file.h"

/* Refuses when the file that option `name` will write would replace an input. */
bool cli_report_check(const vod_params *options, const char *name, vod_error *error);

/* Commits `text` and frees it. NULL is a report that could not be made, for the reason in `error`.
 */
bool cli_report_commit(cli_output *output, const char *path, char *text, vod_error *error);

#endif
