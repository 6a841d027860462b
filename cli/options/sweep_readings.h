/* The order in which a sweep takes its points: those that can share one reading of a trace follow
 * each other, so that only one trace is in memory at a time. */
#ifndef VODEMU_CLI_OPTIONS_SWEEP_READINGS_H
#define VODEMU_CLI_OPTIONS_SWEEP_READINGS_H

#include "cli/options/sweep_grid.h"
#include "emulator/reading.h"

typedef struct {
    size_t point; /* among the shard's */
    size_t group; /* equal for points that share a reading */
} cli_turn;

/* Start with {0}. */
typedef struct {
    cli_turn *turns;
    size_t count;
    vod_reading reading;
    bool is_open;
    size_t group; /* whose reading that is */
} cli_readings;

bool cli_readings_plan(cli_readings *readings, const cli_grid *grid, const vod_params *options,
                       vod_error *error);
void cli_readings_free(cli_readings *readings);

/* How many turns from `first` on share its reading. */
size_t cli_readings_stretch(const cli_readings *readings, size_t first);

/* The reading for a turn whose point has these options, or NULL for a generated workload. It lasts
 * until that of another group is asked for. Refuses a pipe that would have to be read again. */
bool cli_readings_get(cli_readings *readings, size_t turn, const vod_params *options,
                      vod_reading **reading, vod_error *error);

#endif
