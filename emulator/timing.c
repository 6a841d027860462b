#include "emulator/timing.h"

#include "model/support/memory.h"
#include "model/support/units.h"

enum { FEWEST_STEPS = 48, MOST_DEFAULT_STEPS = 20000 };

/* The longest round time that is no longer than `time`, or a nanosecond. */
static vod_time round_down(vod_time time) {
    static const vod_time seconds[] = {86400, 43200, 21600, 10800, 7200, 3600, 1800, 900, 600,
                                       300,   120,   60,    30,    15,   10,   5,    2,   1};
    if (time >= VOD_DAY)
        return time / VOD_DAY * VOD_DAY;
    for (size_t i = 0; i < VOD_COUNT(seconds); i++)
        if (time >= seconds[i] * VOD_SECOND)
            return seconds[i] * VOD_SECOND;
    vod_time power = 1;
    while (10 * power <= time)
        power *= 10;
    return power;
}

static vod_time mean_length(const vod_catalog *catalog) {
    double seconds = 0;
    for (vod_video video = 0; video < catalog->count; video++)
        seconds += vod_seconds(catalog->length[video]);
    return vod_time_from_seconds(seconds / catalog->count);
}

/* Live demand turns over in a video's length, and other demand moves by the hour. A short run
 * still gets enough steps to show a shape, and a long one not so many that it crawls. */
static vod_time default_step(const vod_workload *workload) {
    const vod_time natural =
        workload->closed_population ? mean_length(workload->catalog) / 4 : VOD_HOUR;
    const vod_time step = VOD_MIN(natural, workload->end / FEWEST_STEPS);
    return round_down(VOD_MAX(step, workload->end / MOST_DEFAULT_STEPS));
}

static bool set_default(vod_params *options, const char *name, vod_time time, vod_error *error) {
    return vod_params_given(options, name) ||
           vod_params_set(options, name, vod_format_duration(time).text, error);
}

bool vod_timing_resolve(vod_params *options, const vod_workload *workload, vod_error *error) {
    if (!workload)
        return set_default(options, "warmup", 0, error) &&
               set_default(options, "interval", VOD_MINUTE, error) &&
               set_default(options, "replan", 15 * VOD_MINUTE, error);
    if (workload->end <= 0)
        return vod_fail(error, "the trace covers no time: its requests all start at one instant "
                               "and nothing is watched; check the time and watch columns");
    const vod_time step = default_step(workload);
    if (!set_default(options, "warmup", VOD_MIN(workload->warmup, workload->end / 2), error) ||
        !set_default(options, "interval", step, error) ||
        !set_default(options, "replan", step, error))
        return false;
    return vod_params_time(options, "warmup") < workload->end ||
           vod_misuse(error, "--warmup %s leaves nothing to measure in a run of %s; shorten it",
                      vod_params_text(options, "warmup"), vod_format_span(workload->end).text);
}
