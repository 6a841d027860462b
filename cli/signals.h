/* What signals do outside a run's own loop. */
#ifndef VODEMU_CLI_SIGNALS_H
#define VODEMU_CLI_SIGNALS_H

#include "model/error.h"

/* From here on Ctrl-C, SIGTERM and a hang-up exit with status 130, and a closed pipe or a file size
 * limit is an error like any other. */
void cli_signals_install(void);

/* Lets the next of those three pass, so that it does not cost results that are being stored. */
void cli_signals_defer(void);
/* Ends that, and fails as interrupted if one came meanwhile. */
bool cli_signals_resume(vod_error *error);

#endif
