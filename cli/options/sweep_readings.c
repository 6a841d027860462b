#include "cli/options/sweep_readings.h"

#include "model/support/memory.h"

static int by_group(const void *a, const void *b) {
    const cli_turn *left = a, *right = b;
    return left->group != right->group
               ? (left->group > right->group) - (left->group < right->group)
               : (left->point > right->point) - (left->point < right->point);
}

bool cli_readings_plan(cli_readings *readings, const cli_grid *grid, const vod_params *options,
                       vod_error *error) {
    const bool trace = vod_params_given(options, "trace") || cli_grid_varies(grid, "trace");
    const bool sampled = vod_params_given(options, "sample") || cli_grid_varies(grid, "sample");
    readings->count = cli_grid_share(grid);
    readings->turns = vod_alloc(readings->count, sizeof *readings->turns, error);
    if (!readings->turns)
        return false;
    for (size_t i = 0; i < readings->count; i++)
        readings->turns[i].point = i;
    for (size_t axis = 0; trace && axis < grid->axis_count; axis++) {
        if (!vod_reading_depends_on(grid->axes[axis].items[0].name, sampled))
            continue;
        for (size_t i = 0; i < readings->count; i++)
            readings->turns[i].group = readings->turns[i].group * grid->axes[axis].count +
                                       cli_grid_place(grid, cli_grid_number(grid, i), axis);
    }
    qsort(readings->turns, readings->count, sizeof *readings->turns, by_group);
    return true;
}

void cli_readings_free(cli_readings *readings) {
    vod_reading_close(&readings->reading);
    free(readings->turns);
}

size_t cli_readings_stretch(const cli_readings *readings, size_t first) {
    size_t end = first;
    while (end < readings->count && readings->turns[end].group == readings->turns[first].group)
        end++;
    return end - first;
}

bool cli_readings_get(cli_readings *readings, size_t turn, const vod_params *options,
                      vod_reading **reading, vod_error *error) {
    const bool trace = vod_params_given(options, "trace") > 0;
    const bool once =
        trace && readings->turns[0].group == readings->turns[readings->count - 1].group;
    *reading = trace ? &readings->reading : NULL;
    if (vod_params_flag(options, "follow"))
        return vod_misuse(error, "a sweep cannot --follow a log; save it to a file first");
    if (!vod_reading_refuse_pipes(options, once, error))
        return false;
    if (!trace || (readings->is_open && readings->group == readings->turns[turn].group))
        return true;
    vod_reading_close(&readings->reading);
    readings->group = readings->turns[turn].group;
    readings->is_open = vod_reading_open(&readings->reading, options, error);
    return readings->is_open;
}
