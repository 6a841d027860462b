/* Output files that appear whole or not at all. */
#ifndef VODEMU_CLI_OUTPUT_FILE_H
#define VODEMU_CLI_OUTPUT_FILE_H

#include "model/params.h"
#include "model/support/buffer.h"

#include <stdio.h>

typedef struct {
    FILE *stream;
    char *path;      /* with links resolved */
    char *temporary; /* NULL for standard output, a pipe or a device, which are written directly */
    bool unnamed;    /* the file has no name yet, so even a killed process leaves nothing */
} cli_output;

/* Open before long work, so that a bad path fails early. "-" is standard output. A database is
 * never replaced. */
bool cli_output_open(cli_output *output, const char *path, vod_error *error);
/* Writes `text` and empties it. */
bool cli_output_write(cli_output *output, vod_buffer *text, vod_error *error);
/* Puts the file in place and closes it, also on failure. */
bool cli_output_commit(cli_output *output, vod_error *error);
/* Safe on a zeroed or committed output. An earlier file at the path stays as it was. */
void cli_output_discard(cli_output *output);

/* Open, write and commit. */
bool cli_output_save(const char *path, vod_buffer *text, vod_error *error);

/* Refuses when the file that option `name` will write is one that another file option names. */
bool cli_output_check_distinct(const vod_params *options, const char *name, vod_error *error);

#endif
