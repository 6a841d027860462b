/* The text of --help. */
#ifndef VODEMU_CLI_HELP_H
#define VODEMU_CLI_HELP_H

#include "cli/command.h"

#include <stdio.h>

/* Lists those of `commands`, which ends with NULL, whose names start with `prefix`. */
void cli_help_commands(FILE *out, const cli_command *const *commands, const char *prefix);
void cli_help_command(const cli_command *command);

/* What the option takes, such as FILE or live|history; empty for a flag. */
const char *cli_value_name(const vod_param *option);

#endif
