/* The points of a sweep: every combination of the values that --vary gives. */
#ifndef VODEMU_CLI_OPTIONS_SWEEP_GRID_H
#define VODEMU_CLI_OPTIONS_SWEEP_GRID_H

#include "model/params.h"
#include "model/results.h"
#include "model/support/buffer.h"

/* --vary and --shard. */
extern const vod_param cli_grid_options[];

/* Points are numbered from 0, with the last axis changing fastest. */
typedef struct {
    vod_settings *axes; /* each holds one option's values, under its name */
    size_t axis_count;
    size_t point_count;
    size_t shard, shard_count; /* this process takes point `shard`, then every shard_count-th */
} cli_grid;

/* `typed` holds the command line, and `options` that and the scenario file. Free the grid even when
 * this fails. */
bool cli_grid_parse(cli_grid *grid, const vod_params *options, const vod_params *typed,
                    vod_error *error);
void cli_grid_free(cli_grid *grid);

/* How many points this shard has, and the number of one of them. */
size_t cli_grid_share(const cli_grid *grid);
size_t cli_grid_number(const cli_grid *grid, size_t index);

bool cli_grid_varies(const cli_grid *grid, const char *option);
/* Which of an axis's values a point has. */
size_t cli_grid_place(const cli_grid *grid, size_t number, size_t axis);
const char *cli_grid_value(const cli_grid *grid, size_t number, size_t axis);
/* Adds the point's value on each axis to `point`. */
bool cli_grid_point(const cli_grid *grid, size_t number, vod_settings *point, vod_error *error);

bool cli_point_apply(const vod_settings *point, vod_params *options, vod_error *error);
/* Adds "capacity=50 links=2". */
void cli_point_describe(const vod_settings *point, vod_buffer *text);

#endif
