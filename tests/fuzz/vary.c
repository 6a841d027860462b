#include "cli/options/sweep_grid.h"
#include "emulator/experiment.h"
#include "tests/fuzz/targets.h"

#include <string.h>

/* A grid that was accepted has only points that the options accept. */
static void try_last_point(const cli_grid *grid) {
    vod_error error;
    const size_t share = cli_grid_share(grid);
    PROMISE(cli_grid_number(grid, share) >= grid->point_count);
    if (share == 0)
        return;
    const size_t last = cli_grid_number(grid, share - 1);
    vod_settings point = {0};
    vod_params *options = vod_experiment_options(&error);
    PROMISE(options && last < grid->point_count && cli_grid_point(grid, last, &point, &error) &&
            cli_point_apply(&point, options, &error));
    vod_params_free(options);
    vod_settings_free(&point);
}

void fuzz_vary(const char *bytes, size_t length) {
    vod_error error;
    char *text = strndup(bytes, length), *rest = text;
    vod_params *options = vod_params_create((const vod_param *[]){cli_grid_options, NULL}, &error);
    PROMISE(text && options);
    for (const char *name = "shard"; rest; name = "vary")
        PROMISE(vod_params_set(options, name, strsep(&rest, "\n"), &error));
    cli_grid grid;
    if (cli_grid_parse(&grid, options, options, &error))
        try_last_point(&grid);
    cli_grid_free(&grid);
    vod_params_free(options);
    free(text);
}
