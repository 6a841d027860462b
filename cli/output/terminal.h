/* Text that may reach a terminal, where control characters in users' text are spelled out. */
#ifndef VODEMU_CLI_OUTPUT_TERMINAL_H
#define VODEMU_CLI_OUTPUT_TERMINAL_H

#include "model/results.h"

#include <stdio.h>

/* fputs, which writes the text exactly unless `stream` is a terminal. False sets errno. */
bool cli_put(const char *text, FILE *stream);

/* On standard error: one line; the notes that `shown`, which may be NULL, does not already have;
 * the warnings of each policy. */
void cli_note(const char *format, ...) VOD_PRINTF(1, 2);
void cli_print_notes(const vod_notes *notes, const vod_notes *shown);
void cli_print_policy_warnings(const vod_run *run);
/* After long output, which has pushed any warnings among the notes off the screen. */
void cli_recall_warnings(const vod_notes *shown);

#endif
