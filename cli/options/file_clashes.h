/* Keeps a command from writing over what it reads, or over what else it writes. */
#ifndef VODEMU_CLI_OPTIONS_FILE_CLASHES_H
#define VODEMU_CLI_OPTIONS_FILE_CLASHES_H

#include "model/params.h"

/* Compares each VOD_PARAM_OUTPUT option, and standard output, with every other file: those of
 * VOD_PARAM_FILE options, and the plug-ins and files of the options whose names end in "policy". */
bool cli_refuse_clashes(const vod_params *options, vod_error *error);

#endif
