/* Output files that appear whole or not at all. */
#ifndef VODEMU_CLI_OUTPUT_FILE_H
#define VODEMU_CLI_OUTPUT_FILE_H

#include "model/params.h"
#include "model/support/buffer.h"

#include <stdio.h>

typedef struct {
    vod_buffer text; /* append what is to be written */
    FILE *stream;    /* NULL unless it is open */
    char *path;      /* with links resolved */
    char *temporary; /* NULL for standard output, a pipe or a device, which are written directly */
    bool unnamed;    /* the file has no name yet, so even a killed process leaves nothing */
} cli_output;

/* Whether `path` is "-", or leads to where standard output goes. */
bool cli_is_stdout(const char *path);

/* Open before long work, so that a bad path fails early. Without a path, the output stays closed
 * and committing it does nothing. A database is never replaced. */
bool cli_output_open(cli_output *output, const char *path, vod_error *error);
/* Writes the text so far, once there is enough of it. */
bool cli_output_drain(cli_output *output, vod_error *error);
/* Writes the rest, puts the file in place and discards the output, also on failure. */
bool cli_output_commit(cli_output *output, vod_error *error);
/* Safe on a zeroed or committed output. An earlier file at the path stays as it was. */
void cli_output_discard(cli_output *output);

/* Opens `path` and commits `text` to it, which it frees. */
bool cli_output_save(const char *path, vod_buffer *text, vod_error *error);
/* Opens the file that --report names, if any, for a command that also prints results. */
bool cli_report_open(cli_output *output, const vod_params *options, vod_error *error);
/* Commits a report, which it frees, and says where it is. NULL is one that could not be made, for
 * the reason in `error`. */
bool cli_output_report(cli_output *output, const char *path, char *report, vod_error *error);

#endif
