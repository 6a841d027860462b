/* A command of the program, and the arguments it is given. */
#ifndef VODEMU_CLI_COMMAND_H
#define VODEMU_CLI_COMMAND_H

#include "model/params.h"

/* Options under one heading of --help; without a title they continue the one before. A group
 * without options ends a list of them. */
typedef struct {
    const char *title;
    const vod_param *options;
} cli_group;

typedef struct {
    vod_params *options; /* with those of a scenario file */
    vod_params *typed;   /* the command line alone */
    char **operands;
    size_t operand_count;
} cli_arguments;

typedef struct {
    const char *name;           /* "run", "trace inspect" */
    const char *summary;        /* one line, for the list of commands */
    const char *operands;       /* as --help shows them: "[FILE...]"; NULL when it takes none */
    const char *operand_option; /* the option that they are further values of; may be NULL */
    const char *details;        /* paragraphs for --help; may be NULL */
    const char *example;        /* command lines, one a line */
    const cli_group *groups;
    /* No output would overwrite an input. main prints the error and exits with its status. */
    bool (*run)(const cli_arguments *arguments, vod_error *error);
} cli_command;

#endif
