#include "cli/options/sweep_grid.h"

#include "emulator/experiment.h"
#include "model/support/memory.h"
#include "model/support/units.h"

#include <string.h>

enum { MOST_POINTS = 1000000 };
static const char unset[] = "default";

const vod_param cli_grid_options[] = {
    {"vary", VOD_PARAM_TEXT, NULL,
     "an option and its values, where 'default' leaves it unset and \\, is a comma; repeats, for "
     "every combination",
     .choices = "NAME=V1,V2,...", .repeats = true},
    {"shard", VOD_PARAM_TEXT, "0/1", "run only every Nth point, from point I; I counts from 0",
     .choices = "I/N"},
    {0}};

static bool parse_shard(cli_grid *grid, const char *text, vod_error *error) {
    static const char digits[] = "0123456789";
    const size_t first = strspn(text, digits);
    const size_t second = text[first] == '/' ? strspn(text + first + 1, digits) : 0;
    if (first < 1 || first > 9 || second < 1 || second > 9 || text[first + 1 + second])
        return vod_misuse(error, "--shard: '%s' is not I/N, such as 0/4", text);
    grid->shard = strtoul(text, NULL, 10);
    grid->shard_count = strtoul(text + first + 1, NULL, 10);
    return grid->shard < grid->shard_count ||
           vod_misuse(error, "--shard %s: I counts from 0, so it must be less than N", text);
}

/* Cuts the text up to `separator` off `*rest`, in place, without the blanks around it. `*rest`
 * becomes NULL after the last piece. */
static char *take_piece(char **rest, char separator) {
    char *const piece = *rest + strspn(*rest, " \t");
    char *from = piece, *to = piece;
    while (*from && *from != separator) {
        from += from[0] == '\\' && from[1] == separator;
        *to++ = *from++;
    }
    *rest = *from ? from + 1 : NULL;
    while (to > piece && (to[-1] == ' ' || to[-1] == '\t'))
        to--;
    *to = '\0';
    return piece;
}

/* `trial` has the options that can vary, and takes each value in turn to check it. */
static bool add_values(vod_settings *axis, const char *name, char *values, vod_params *trial,
                       vod_error *error) {
    const bool known = vod_params_find(trial, name) != NULL;
    while (values) {
        const char *value = take_piece(&values, ',');
        if (known && !*value)
            return vod_misuse(error, "%s: a value is empty; write '%s' to leave the option unset",
                              name, unset);
        if ((!known || strcmp(value, unset) != 0) && !vod_params_set(trial, name, value, error))
            return false;
        for (size_t i = 0; i < axis->count; i++)
            if (strcmp(axis->items[i].value, value) == 0)
                return vod_misuse(error, "%s: %s is listed twice", name, value);
        if (!vod_settings_add(axis, name, value, error))
            return false;
    }
    return true;
}

static bool add_axis(cli_grid *grid, char *text, const vod_params *typed, vod_params *trial,
                     vod_error *error) {
    const char *name = take_piece(&text, '=');
    name += strspn(name, "-");
    if (!text || !*name)
        return vod_misuse(error, "%s: expected NAME=V1,V2,..., such as capacity=50,100", name);
    if (!vod_params_find(trial, name) && vod_params_find(typed, name))
        return vod_misuse(error, "%s: it belongs to the sweep as a whole, and cannot vary", name);
    if (cli_grid_varies(grid, name))
        return vod_misuse(error, "%s: it is varied twice; list all its values at once", name);
    vod_settings *axis = &grid->axes[grid->axis_count++];
    const size_t given = vod_params_given(typed, name);
    if (given == 0)
        return add_values(axis, name, text, trial, error);
    /* The command line overrides a scenario, which here leaves one value of its axis. */
    if (given == 1 && !vod_params_given(typed, "vary"))
        return vod_settings_add(axis, name, vod_params_text(typed, name), error);
    return vod_misuse(error, "%s: --%s is given too; leave one of them out", name, name);
}

static bool count_points(cli_grid *grid, vod_error *error) {
    double count = 1;
    for (size_t i = 0; i < grid->axis_count; i++)
        count *= (double)grid->axes[i].count;
    if (count > MOST_POINTS)
        return vod_misuse(error, "the sweep would have %s points, and the limit is %s",
                          vod_format_grouped(count, 0).text,
                          vod_format_grouped(MOST_POINTS, 0).text);
    grid->point_count = (size_t)count;
    return true;
}

bool cli_grid_parse(cli_grid *grid, const vod_params *options, const vod_params *typed,
                    vod_error *error) {
    *grid = (cli_grid){0};
    const size_t count = vod_params_given(options, "vary");
    if (count == 0)
        return vod_misuse(error, "say what to vary, as in --vary capacity=50,100,200");
    grid->axes = vod_alloc(count, sizeof *grid->axes, error);
    vod_params *trial = grid->axes ? vod_experiment_options(error) : NULL;
    bool ok = trial != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        char *text = vod_strdup(vod_params_item(options, "vary", i), error);
        ok = text && (add_axis(grid, text, typed, trial, error) || vod_fail_in(error, "--vary "));
        free(text);
    }
    vod_params_free(trial);
    return ok && count_points(grid, error) &&
           parse_shard(grid, vod_params_text(options, "shard"), error);
}

void cli_grid_free(cli_grid *grid) {
    for (size_t i = 0; i < grid->axis_count; i++)
        vod_settings_free(&grid->axes[i]);
    free(grid->axes);
    *grid = (cli_grid){0};
}

size_t cli_grid_share(const cli_grid *grid) {
    return (grid->point_count + grid->shard_count - 1 - grid->shard) / grid->shard_count;
}

size_t cli_grid_number(const cli_grid *grid, size_t index) {
    return grid->shard + index * grid->shard_count;
}

bool cli_grid_varies(const cli_grid *grid, const char *option) {
    for (size_t i = 0; i < grid->axis_count; i++)
        if (vod_settings_find(&grid->axes[i], option))
            return true;
    return false;
}

size_t cli_grid_place(const cli_grid *grid, size_t number, size_t axis) {
    for (size_t later = grid->axis_count - 1; later > axis; later--)
        number /= grid->axes[later].count;
    return number % grid->axes[axis].count;
}

const char *cli_grid_value(const cli_grid *grid, size_t number, size_t axis) {
    return grid->axes[axis].items[cli_grid_place(grid, number, axis)].value;
}

bool cli_grid_point(const cli_grid *grid, size_t number, vod_settings *point, vod_error *error) {
    for (size_t i = 0; i < grid->axis_count; i++)
        if (!vod_settings_add(point, grid->axes[i].items[0].name, cli_grid_value(grid, number, i),
                              error))
            return false;
    return true;
}

bool cli_point_apply(const vod_settings *point, vod_params *options, vod_error *error) {
    for (size_t i = 0; i < point->count; i++) {
        const vod_setting *setting = &point->items[i];
        vod_params_unset(options, setting->name);
        if (strcmp(setting->value, unset) != 0 &&
            !vod_params_set(options, setting->name, setting->value, error))
            return false;
    }
    return true;
}

void cli_point_describe(const vod_settings *point, vod_buffer *text) {
    for (size_t i = 0; i < point->count; i++)
        vod_buffer_printf(text, "%s%s=%s", i ? " " : "", point->items[i].name,
                          point->items[i].value);
}
